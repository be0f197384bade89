import type { BinaryOperator, UnaryOperator } from "acorn";
import { remainder } from "../../source/math-operations.ts";
import { call, type Operand, type Operator, operation } from "../ir/expression.ts";
import { mapOptions, narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { addressOf, commonObject, commonShape } from "./join.ts";
import { areEqualTexts, concatenate, isText } from "./texts.ts";
import { areSame, constant, isNullish, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

const arithmetic: Partial<Record<BinaryOperator, Operator>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
};

const bitwise: Partial<Record<BinaryOperator, Operator>> = {
  "|": "or",
  "&": "bitAnd",
  "^": "xor",
  "<<": "shiftLeft",
  ">>": "shiftRight",
};

/** A number, or a boolean as 0 or 1. */
export function toNumber(context: Context, value: Value): Operand {
  if (value.kind === "text" && value.number !== undefined && !value.around) return value.number;
  const isScalar = (option: Value) => scalarTypeOf(option) !== undefined;
  const scalars = narrow(context, value, isScalar, "it computes with something other than a number");
  return operandOf(mapOptions(context, scalars, (option) => scalar(operandOf(option))));
}

/** The 32 bits that a bitwise operator sees. */
function toBits(context: Context, x: Operand): Operand {
  const { code } = context;
  const exact = code.argumentOf(x, "toFloat");
  if (exact !== undefined) return exact;
  code.require(
    code.compute("less", code.compute("abs", x), 2 ** 51),
    context.refusal("it takes the bits of a huge number"),
  );
  return code.compute("toInt", code.evaluate(operation("trunc", x), context.site("rounding")));
}

/** Whether JavaScript takes a value for true, as an int. */
export function toTest(context: Context, value: Value): Operand {
  const { code } = context;
  if (value.kind === "constant") return value.value ? 1 : 0;
  if (value.kind === "choice") {
    return toTest(
      context,
      mapOptions(context, value, (option) => fromTest(context, toTest(context, option))),
    );
  }
  if (value.kind === "text") context.refuse("it tests a text that is not fixed");
  if (value.kind !== "scalar") return 1;
  if (value.type === "boolean") return code.testOf(value.variable);
  return compare(context, "less", 0, code.compute("abs", value.variable));
}

export function fromTest(context: Context, test: Operand): Value {
  return scalar(context.code.compute("toFloat", test), "boolean");
}

export function compare(context: Context, operator: "less" | "atMost" | "equal", a: Operand, b: Operand): Operand {
  const { code } = context;
  return code.compareInts(operator, a, b) ?? code.evaluate(operation(operator, a, b), context.site("comparison"));
}

export function power(context: Context, base: Operand, exponent: Operand): Operand {
  return exponent === 2 ? context.code.compute("multiply", base, base) : context.code.call(Math.pow, base, exponent);
}

export function applyUnary(context: Context, operator: UnaryOperator, value: Value): Value {
  const { code } = context;
  if (operator === "!") return fromTest(context, code.compute("not", toTest(context, value)));
  if (operator === "+") return scalar(toNumber(context, value));
  if (operator === "-") return scalar(code.compute("negate", toNumber(context, value)));
  if (operator === "~") return applyBinary(context, "^", value, constant(-1));
  if (operator === "void") return constant(undefined);
  if (operator === "typeof") return mapOptions(context, value, (option) => constant(typeName(option)));
  return context.refuse(`it uses ${operator}`);
}

export function applyBinary(context: Context, operator: BinaryOperator, left: Value, right: Value): Value {
  const { code } = context;
  if (operator === "===" || operator === "==") return equals(context, left, right, operator === "===");
  if (operator === "!==" || operator === "!=")
    return applyUnary(context, "!", equals(context, left, right, operator === "!=="));
  if (operator === "+" && (isText(left) || isText(right))) return concatenate(context, [left, right]);
  if (left.kind === "text" || right.kind === "text") context.refuse("it computes with a text");

  const [a, b] = [toNumber(context, left), toNumber(context, right)];
  if (operator === "<" || operator === "<=")
    return fromTest(context, compare(context, operator === "<" ? "less" : "atMost", a, b));
  if (operator === ">" || operator === ">=")
    return fromTest(context, compare(context, operator === ">" ? "less" : "atMost", b, a));
  if (operator === "**") return scalar(power(context, a, b));
  if (operator === "%") return scalar(remainderOf(context, a, b));
  if (operator === "/") watchDivisor(context, b);
  const [smooth, stepped] = [arithmetic[operator], bitwise[operator]];
  if (smooth !== undefined) return scalar(code.compute(smooth, a, b));
  if (stepped === undefined) context.refuse(`it uses ${operator}`);
  return scalar(code.compute("toFloat", code.compute(stepped, toBits(context, a), toBits(context, b))));
}

/** A quotient jumps without any branch where its divisor passes through 0, as in `x / Math.abs(x)` or `atan(1 / x)`. */
function watchDivisor(context: Context, divisor: Operand): void {
  const { code } = context;
  if (typeof divisor === "number" || divisor.invariant) return;
  const square = code.argumentOf(divisor, "sqrt");
  const isSize = (code.argumentOf(divisor, "abs") ?? (square && code.argumentOf(square, "multiply"))) !== undefined;
  context.watch("comparison", [divisor], () => (isSize ? 1 : code.compute("less", divisor, 0)));
}

/** a − b·n for a whole n, which is constant between its jumps. */
function remainderOf(context: Context, a: Operand, b: Operand): Operand {
  const { code } = context;
  if (context.drawMode === undefined || (typeof a === "number" && typeof b === "number"))
    return code.call(remainder.apply, a, b);
  const target = code.snapshot(call(remainder.apply, a, b));
  const minusQuotient = code.call(Math.round, code.compute("divide", code.compute("subtract", target, a), b));
  context.watch("rounding", [a, b]);
  code.differentiate(target, [a, b], (i) => (i === 0 ? 1 : minusQuotient));
  return target;
}

function equals(context: Context, left: Value, right: Value, strict: boolean): Value {
  if (!isNullish(left) && !isNullish(right) && commonObject([left, right]))
    return fromTest(context, context.code.compute("equalInts", addressOf(left), addressOf(right)));
  return mapOptions(context, left, (a) =>
    mapOptions(context, right, (b) => {
      if (a.kind === "constant" && b.kind === "constant" && strict) return constant(a.value === b.value);
      const [typeOfA, typeOfB] = [scalarTypeOf(a), scalarTypeOf(b)];
      if (typeOfA !== undefined && typeOfB !== undefined) {
        if (strict && typeOfA !== typeOfB) return constant(false);
        return fromTest(context, compare(context, "equal", operandOf(a), operandOf(b)));
      }
      if (!strict && (isNullish(a) || isNullish(b))) return constant(isNullish(a) && isNullish(b));
      if (typeName(a) !== typeName(b))
        return strict ? constant(false) : context.refuse("its == converts between types");
      if (a.kind === "constant" && b.kind === "constant") return constant(a.value === b.value);
      if (a.kind === "text" || b.kind === "text") return fromTest(context, areEqualTexts(context, a, b));
      if (a !== b && a.kind === "closure" && b.kind === "closure" && a.node === b.node)
        context.refuse("it compares two functions that were made by the same code");
      if (!commonShape([a, b]) || areSame(a, b)) return constant(areSame(a, b));
      return fromTest(context, context.code.compute("equalInts", addressOf(a), addressOf(b)));
    }),
  );
}

function typeName(value: Value): string {
  if (value.kind === "constant") return typeof value.value;
  if (value.kind === "scalar") return value.type;
  if (value.kind === "text") return "string";
  return value.kind === "closure" ? "function" : "object";
}
