import { mathOperations, roundingOffsets } from "../../source/math-operations.ts";
import { call, type HostFunction, type Operand, type Operator, operation } from "../ir/expression.ts";
import { arrayFrom, constructArray } from "./arrays.ts";
import { narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { fromTest, power, toNumber, toTest } from "./operators.ts";
import { concatenate } from "./texts.ts";
import { constant, isNumber, nothing, operandOf, scalar, type Value } from "./value.ts";

type BuiltIn = (context: Context, args: readonly Value[]) => Value;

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

/** A test that a small change of theta alters only at the edge of a function's domain, beyond which lies NaN. */
function classifier(test: (context: Context, x: Operand) => Operand): BuiltIn {
  return (context, [value = nothing]) => {
    const x = operandOf(narrow(context, value, isNumber, "it tests something other than a number"));
    context.watch("comparison", [x], () => context.code.compute("not", context.code.compute("equal", x, x)));
    return fromTest(context, test(context, x));
  };
}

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
    args.length === fn.length ? lower(context, args) : context.refuse(`it calls ${fn.name} unusually`);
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
  [Array.from, arrayFrom],
]);

/** Calls any function: one of JavaScript's own that is known here, or else the user's. */
export function callFunction(context: Context, callee: Value, receiver: Value, args: readonly Value[]): Value {
  const builtIn = callee.kind === "constant" ? builtIns.get(callee.value) : undefined;
  return builtIn ? builtIn(context, args) : context.inline(callee, receiver, args);
}
