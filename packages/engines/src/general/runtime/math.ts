import { mathOperations, type Operation, roundingOffsets } from "../../source/math-operations.ts";
import { numberOf, type Scalar } from "../algebra.ts";
import { type Operators, toScalar } from "./operators.ts";
import type { Tracker } from "./tracker.ts";

type MathFunction = (...values: unknown[]) => Scalar;

/** The operand that has the given value. At a tie the tracked one wins, which is right for a parameter at its bound. */
function winner(a: Scalar, b: Scalar, value: number): Scalar {
  if (typeof a === "number") return Object.is(numberOf(b), value) ? b : value;
  return Object.is(a.value, value) ? a : Object.is(numberOf(b), value) ? b : value;
}

/** The functions of `Math` for numbers that may be tracked, by the function that each replaces. */
export function trackedMath(tracker: Tracker, operators: Operators): Map<unknown, MathFunction> {
  const larger = (a: Scalar, b: Scalar): Scalar => {
    tracker.kink(a, b, tracker.at);
    return winner(a, b, Math.max(numberOf(a), numberOf(b)));
  };
  const smaller = (a: Scalar, b: Scalar): Scalar => {
    tracker.kink(a, b, tracker.at);
    return winner(a, b, Math.min(numberOf(a), numberOf(b)));
  };
  const truncated = (value: unknown): number => tracker.round(toScalar(value), 0, tracker.at);
  const applying = (operation: Operation): MathFunction =>
    operation.apply.length === 1
      ? (a) => operators.apply(operation, toScalar(a), 0)
      : (a, b) => operators.apply(operation, toScalar(a), toScalar(b));

  const functions = new Map<unknown, MathFunction>();
  for (const [native, operation] of mathOperations) functions.set(native, applying(operation));
  for (const [native, offset] of roundingOffsets) {
    functions.set(native, (a) => (native as typeof Math.floor)(tracker.round(toScalar(a), offset, tracker.at)));
  }
  return functions
    .set(Math.max, (...values) =>
      values.length === 2
        ? larger(toScalar(values[0]), toScalar(values[1]))
        : values.map(toScalar).reduce(larger, -Infinity),
    )
    .set(Math.min, (...values) =>
      values.length === 2
        ? smaller(toScalar(values[0]), toScalar(values[1]))
        : values.map(toScalar).reduce(smaller, Infinity),
    )
    .set(Math.abs, (value) => {
      const a = toScalar(value);
      if (typeof a === "number") return Math.abs(a);
      tracker.kink(a, 0, tracker.at);
      return 1 / a.value < 0 || a.value < 0 ? tracker.algebra.multiply(a, -1) : a;
    })
    .set(Math.sign, (value) => {
      const a = toScalar(value);
      tracker.compare(a, 0, tracker.at);
      return Math.sign(numberOf(a));
    })
    .set(Math.atan2, (first, second) => {
      const [y, x] = [toScalar(first), toScalar(second)];
      tracker.kink(x, 0, tracker.at);
      if (numberOf(x) < 0) tracker.compare(y, 0, tracker.at);
      return operators.apply(mathOperations.get(Math.atan2)!, y, x);
    })
    .set(Math.hypot, (...values) => {
      const scalars = values.map(toScalar);
      const hypot = mathOperations.get(Math.hypot)!;
      const length = scalars.reduce((a, b) => operators.apply(hypot, a, b), 0);
      // Taken two at a time, the sides may round otherwise. The difference is exact, and so is adding it.
      const rounding = Math.hypot(...scalars.map(numberOf)) - numberOf(length);
      if (!rounding) return length;
      return typeof length === "number" ? length + rounding : tracker.algebra.add(length, rounding);
    })
    .set(Math.imul, (a, b) => Math.imul(truncated(a), truncated(b)))
    .set(Math.clz32, (a) => Math.clz32(truncated(a)));
}
