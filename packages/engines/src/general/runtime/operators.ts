import { type Operation, power, remainder } from "../../source/math-operations.ts";
import { isScalar, numberOf, type Scalar, Tracked } from "../algebra.ts";
import type { Tracker } from "./tracker.ts";

const uses = { key: "an index or a key", text: "part of a text", case: "a case of a switch", length: "a length" };

export function plain(value: unknown): unknown {
  return value instanceof Tracked ? value.value : value;
}

/** The tracked number behind an object's own `valueOf`, which the native conversion would pass over. */
function unwrap(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Tracked) return value;
  const inner: unknown = Symbol.toPrimitive in value ? undefined : value.valueOf?.();
  return inner instanceof Tracked ? inner : value;
}

/** `Number(value)`, which leaves a tracked number as it is. */
export function toScalar(value: unknown): Scalar {
  if (isScalar(value)) return value;
  const inner = unwrap(value);
  return inner instanceof Tracked ? inner : +(inner as number);
}

/**
 * JavaScript's operators where an operand is not a plain number; the rewritten code does the others itself. They are
 * closures so that V8, when it inlines one, takes the algebra for a constant.
 */
export function operatorsOf(tracker: Tracker) {
  const { algebra } = tracker;
  const areScalars = (a: unknown, b: unknown): boolean =>
    (typeof a === "number" || (a as Tracked | undefined)?.$$isTracked === true) &&
    (typeof b === "number" || (b as Tracked | undefined)?.$$isTracked === true);
  const value = numberOf;

  const converted = (name: "subtract" | "multiply" | "divide", left: unknown, right: unknown): Scalar => {
    const [a, b] = [toScalar(left), toScalar(right)];
    if (typeof a !== "number" || typeof b !== "number") return algebra[name](a, b);
    return { subtract: a - b, multiply: a * b, divide: a / b }[name];
  };

  const apply = (operation: Operation, a: Scalar, b: Scalar): Scalar =>
    typeof a === "number" && typeof b === "number" ? operation.apply(a, b) : algebra.apply(operation, a, b);

  const untracked = (operand: unknown, use: keyof typeof uses, location: number): unknown =>
    operand instanceof Tracked
      ? tracker.refuse(`a number that moves with a parameter is used as ${uses[use]}`, location)
      : operand;

  const addOthers = (a: unknown, b: unknown, location: number): unknown => {
    if (!(a instanceof Tracked || b instanceof Tracked)) return (a as number) + (b as number);
    const [tracked, other] = a instanceof Tracked ? [a, b] : [b, a];
    if (typeof ((plain(other) as number) + 0) === "string") untracked(tracked, "text", location);
    return algebra.add(toScalar(a), toScalar(b));
  };

  /** Negative, zero or positive as a is below, at or above b; NaN if they have no order. */
  const order = (a: unknown, b: unknown, location: number): number => {
    if (!areScalars(a, b)) return orderOthers(unwrap(a), unwrap(b), location);
    tracker.compare(a as Scalar, b as Scalar, location);
    return orderOf(value(a as Scalar), value(b as Scalar));
  };

  const orderOthers = (a: unknown, b: unknown, location: number): number =>
    a instanceof Tracked || b instanceof Tracked
      ? order(toScalar(a), toScalar(b), location)
      : orderOfAny(a as number, b as number);

  // An equality is a comparison too: `Math.max(0, x) === 0` holds on one side of a boundary.
  const equal = (a: unknown, b: unknown, location: number): boolean =>
    a instanceof Tracked || b instanceof Tracked ? areScalars(a, b) && order(a, b, location) === 0 : a === b;

  return {
    apply,
    untracked,
    order,
    equal,
    add: (a: unknown, b: unknown, location: number): unknown =>
      areScalars(a, b) ? algebra.add(a as Scalar, b as Scalar) : addOthers(unwrap(a), unwrap(b), location),
    subtract: (a: unknown, b: unknown): Scalar =>
      areScalars(a, b) ? algebra.subtract(a as Scalar, b as Scalar) : converted("subtract", a, b),
    multiply: (a: unknown, b: unknown): Scalar =>
      areScalars(a, b) ? algebra.multiply(a as Scalar, b as Scalar) : converted("multiply", a, b),
    power: (a: unknown, b: unknown): Scalar => apply(power, toScalar(a), toScalar(b)),

    divide(a: unknown, b: unknown, location: number): Scalar {
      if (!areScalars(a, b)) return converted("divide", a, b);
      const quotient = algebra.divide(a as Scalar, b as Scalar);
      // `x / Math.abs(x)` jumps with no branch to show it.
      if (value(quotient) === -1 && typeof a !== "number" && typeof b !== "number") {
        tracker.refuse("a sign is taken by division; write Math.sign", location);
      }
      return quotient;
    },

    remainder(a: unknown, b: unknown, location: number): Scalar {
      tracker.round(converted("divide", a, b), 0, location);
      return apply(remainder, toScalar(a), toScalar(b));
    },

    /** The operand of a bitwise operator. */
    truncate: (a: unknown, location: number): unknown =>
      typeof a === "bigint" ? a : tracker.round(toScalar(a), 0, location),

    orderAtKink(a: unknown, b: unknown, location: number): number {
      if (!areScalars(a, b)) return order(a, b, location);
      tracker.kink(a as Scalar, b as Scalar, location);
      return orderOf(value(a as Scalar), value(b as Scalar));
    },

    looselyEqual(a: unknown, b: unknown, location: number): boolean {
      if (a === undefined || a === null || b === undefined || b === null) return (a ?? null) === (b ?? null);
      // biome-ignore lint/suspicious/noDoubleEquals: this is the user's own ==
      return isScalar(a) || isScalar(b) ? equal(toScalar(a), toScalar(b), location) : a == b;
    },

    isTruthy(operand: unknown, location: number): boolean {
      if (!(operand instanceof Tracked)) return Boolean(operand);
      tracker.compare(operand, 0, location);
      return Boolean(operand.value);
    },
  };
}

export type Operators = ReturnType<typeof operatorsOf>;

function orderOf(a: number, b: number): number {
  return a === b ? 0 : a - b;
}

function orderOfAny(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : Number.NaN;
}
