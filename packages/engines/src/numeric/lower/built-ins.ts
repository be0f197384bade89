import { mathOperations, roundingOffsets } from "../../source/math-operations.ts";
import { call, type HostFunction, type Operand, type Operator, operation } from "../ir/expression.ts";
import { arrayFrom, constructArray, constructTypedArray } from "./arrays.ts";
import { split } from "./choice.ts";
import type { Context } from "./context.ts";
import { intrinsics } from "./intrinsics.ts";
import { type BuiltIn, objectFunctions } from "./object-functions.ts";
import { fromTest, power, toNumber, toTest } from "./operators.ts";
import { concatenate } from "./texts.ts";
import { constant, isNumber, nothing, operandOf, scalar } from "./value.ts";

/** A function of `Math`, which takes booleans for numbers and a missing argument for NaN. */
function numeric(arity: number, lower: (context: Context, ...args: Operand[]) => Operand): BuiltIn {
  return (context, args) => {
    const operands = Array.from({ length: arity }, (_, i) => toNumber(context, args[i] ?? constant(NaN)));
    return scalar(lower(context, ...operands));
  };
}

function kink(context: Context, operator: "max" | "min" | "abs", ...args: Operand[]): Operand {
  return context.code.evaluate(operation(operator, ...args), context.site("comparison", undefined, true));
}

function extreme(operator: "max" | "min", ofNone: number): BuiltIn {
  return (context, args) => {
    const [first = ofNone, ...others] = args.map((arg) => toNumber(context, arg));
    return scalar(others.reduce((best, other) => kink(context, operator, best, other), first));
  };
}

/** A test of a number, which is false of anything else. */
function ofNumbers(test: (context: Context, x: Operand) => Operand): BuiltIn {
  return (context, [value = nothing]) =>
    split(context, value, (option) =>
      isNumber(option) ? fromTest(context, test(context, operandOf(option))) : constant(false),
    );
}

/** A test that a small change of theta alters only at the edge of a function's domain, beyond which lies NaN. */
function classifier(test: (context: Context, x: Operand) => Operand): BuiltIn {
  return ofNumbers((context, x) => {
    context.watch("comparison", [x], () => context.code.compute("not", context.code.compute("equal", x, x)));
    return test(context, x);
  });
}

function isWhole(limit: number): BuiltIn {
  return ofNumbers((context, x) => {
    const { code } = context;
    const whole = code.evaluate(operation("floor", x), context.site("rounding"));
    return code.compute("and", code.compute("equal", whole, x), code.compute("less", code.compute("abs", x), limit));
  });
}

const readFixed: HostFunction = (x, digits) => Number(x.toFixed(digits));

/** The text can only be read back as a number. Its jumps are those of rounding the scaled number. */
const toFixed: BuiltIn = (context: Context, [given = constant(0)], receiver) => {
  const { code } = context;
  const [x, digits] = [toNumber(context, receiver), toNumber(context, given)];
  if (typeof digits !== "number" || !(digits >= 0 && digits <= 20))
    context.refuse("the digits of toFixed are not fixed");
  const rounded = code.evaluate(call(Math.round, code.compute("multiply", x, 10 ** digits)), context.site("rounding"));
  // Being an argument keeps the rounding, and so its site, in the program.
  return { kind: "text", number: code.call(readFixed, code.compute("hold", x), digits, rounded) };
};

const isFiniteNumber = classifier(({ code }, x) => code.compute("less", code.compute("abs", x), Infinity));
const isNotANumber = classifier(({ code }, x) => code.compute("not", code.compute("equal", x, x)));

const roundingOperators = new Map<unknown, Operator>([
  [Math.floor, "floor"],
  [Math.ceil, "ceil"],
  [Math.trunc, "trunc"],
]);

function rounding(fn: unknown): BuiltIn {
  const operator = roundingOperators.get(fn);
  return numeric(1, (context, x) =>
    context.code.evaluate(operator ? operation(operator, x) : call(fn as HostFunction, x), context.site("rounding")),
  );
}

function smooth(fn: HostFunction): BuiltIn {
  const lower = numeric(fn.length, ({ code }, ...args) => code.call(fn, ...args));
  return (context, args) =>
    args.length === fn.length ? lower(context, args, nothing) : context.refuse(`it calls ${fn.name} unusually`);
}

/** By identity, so that any name for them will do. Later entries win. */
const builtIns = new Map<unknown, BuiltIn | undefined>([
  ...[...mathOperations.values()].map(({ apply }) => [apply, smooth(apply)] as const),
  ...[...roundingOffsets.keys()].map((fn) => [fn, rounding(fn)] as const),
  // It has a jump, which no derivative shows.
  [Math.atan2, undefined],
  [Math.pow, numeric(2, power)],
  [Math.sqrt, numeric(1, ({ code }, x) => code.compute("sqrt", x))],
  [Math.abs, numeric(1, (context, x) => kink(context, "abs", x))],
  [Math.sign, numeric(1, (context, x) => context.code.evaluate(call(Math.sign, x), context.site("comparison")))],
  [Math.max, extreme("max", -Infinity)],
  [Math.min, extreme("min", Infinity)],
  [Number, (context, [value = constant(0)]) => scalar(toNumber(context, value))],
  [Boolean, (context, [value = nothing]) => fromTest(context, toTest(context, value))],
  [String, (context, args) => concatenate(context, args.slice(0, 1))],
  [Number.isFinite, isFiniteNumber],
  [Number.isNaN, isNotANumber],
  [Array, constructArray],
  [Number.isInteger, isWhole(Infinity)],
  [Number.isSafeInteger, isWhole(2 ** 53)],
  [Number.prototype.toFixed, toFixed],
  [
    Number.parseFloat,
    (context, [text = nothing]) =>
      text.kind === "text" ? scalar(toNumber(context, text)) : context.refuse("it parses a text"),
  ],
  [Array.from, arrayFrom],
  [
    Float64Array.from,
    (context, args, receiver) =>
      receiver.kind === "constant" && receiver.value === Float64Array
        ? constructTypedArray(context, [arrayFrom(context, args)])
        : context.refuse("it makes an array that rounds"),
  ],
  ...objectFunctions,
  ...intrinsics,
]);

/** The code for one of JavaScript's own functions, if it is known here. */
export function builtInFor(fn: unknown): BuiltIn | undefined {
  return builtIns.get(fn);
}
