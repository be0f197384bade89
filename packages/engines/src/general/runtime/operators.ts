import { type Operation, power } from "../../source/math-operations.ts";
import { isScalar, numberOf, type Scalar, Tracked } from "../algebra.ts";
import type { Tracker } from "./tracker.ts";

/** a − b·trunc(a/b), between the roundings. */
const remainder: Operation = {
  name: "remainder",
  apply: (a, b) => a % b,
  slopeInA: () => 1,
  slopeInB: (a, b, result) => Math.round((result - a) / b),
};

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

/** JavaScript's operators where an operand is not a plain number. The rewritten code does the others itself. */
export class Operators {
  readonly #tracker: Tracker;

  constructor(tracker: Tracker) {
    this.#tracker = tracker;
  }

  add = (a: unknown, b: unknown, site: number): unknown => {
    if (isScalar(a) && isScalar(b)) return this.#tracker.algebra.add(a, b);
    return this.#addOthers(unwrap(a), unwrap(b), site);
  };

  subtract = (a: unknown, b: unknown): Scalar =>
    isScalar(a) && isScalar(b) ? this.#tracker.algebra.subtract(a, b) : this.#convert("subtract", a, b);

  multiply = (a: unknown, b: unknown): Scalar =>
    isScalar(a) && isScalar(b) ? this.#tracker.algebra.multiply(a, b) : this.#convert("multiply", a, b);

  divide = (a: unknown, b: unknown): Scalar =>
    isScalar(a) && isScalar(b) ? this.#tracker.algebra.divide(a, b) : this.#convert("divide", a, b);

  power = (a: unknown, b: unknown): Scalar => this.apply(power, toScalar(a), toScalar(b));

  remainder = (a: unknown, b: unknown, site: number): Scalar => {
    this.#tracker.round(this.#convert("divide", a, b), 0, site);
    return this.apply(remainder, toScalar(a), toScalar(b));
  };

  /** The operand of a bitwise operator. */
  truncate = (a: unknown, site: number): unknown =>
    typeof a === "bigint" ? a : this.#tracker.round(toScalar(a), 0, site);

  /** Negative, zero or positive as a is below, at or above b; NaN if they have no order. */
  order = (a: unknown, b: unknown, site: number): number => {
    if (!(isScalar(a) && isScalar(b))) return this.#orderOthers(unwrap(a), unwrap(b), site);
    this.#tracker.compare(a, b, site);
    return orderOf(numberOf(a), numberOf(b));
  };

  orderAtKink = (a: unknown, b: unknown, site: number): number => {
    if (!(isScalar(a) && isScalar(b))) return this.order(a, b, site);
    this.#tracker.kink(a, b, site);
    return orderOf(numberOf(a), numberOf(b));
  };

  // An equality is a comparison too: `Math.max(0, x) === 0` holds on one side of a boundary.
  equal = (a: unknown, b: unknown, site: number): boolean => {
    if (!(isScalar(a) && isScalar(b))) return a === b;
    this.#tracker.compare(a, b, site);
    return numberOf(a) === numberOf(b);
  };

  looselyEqual = (a: unknown, b: unknown, site: number): boolean => {
    if (a === undefined || a === null || b === undefined || b === null) return (a ?? null) === (b ?? null);
    if (isScalar(a) || isScalar(b)) return this.equal(toScalar(a), toScalar(b), site);
    // biome-ignore lint/suspicious/noDoubleEquals: this is the user's own ==
    return a == b;
  };

  isTruthy = (value: unknown, site: number): boolean => {
    if (!(value instanceof Tracked)) return Boolean(value);
    this.#tracker.compare(value, 0, site);
    return Boolean(value.value);
  };

  untracked = (value: unknown, use: keyof typeof uses, site: number): unknown =>
    value instanceof Tracked
      ? this.#tracker.refuse(`a number that moves with a parameter is used as ${uses[use]}`, site)
      : value;

  apply(operation: Operation, a: Scalar, b: Scalar): Scalar {
    return typeof a === "number" && typeof b === "number"
      ? operation.apply(a, b)
      : this.#tracker.algebra.apply(operation, a, b);
  }

  #convert(name: "subtract" | "multiply" | "divide", left: unknown, right: unknown): Scalar {
    const [a, b] = [toScalar(left), toScalar(right)];
    if (typeof a !== "number" || typeof b !== "number") return this.#tracker.algebra[name](a, b);
    return { subtract: a - b, multiply: a * b, divide: a / b }[name];
  }

  #addOthers(a: unknown, b: unknown, site: number): unknown {
    if (!(a instanceof Tracked || b instanceof Tracked)) return (a as number) + (b as number);
    const other = a instanceof Tracked ? b : a;
    if (typeof ((plain(other) as number) + 0) === "string") this.untracked(a instanceof Tracked ? a : b, "text", site);
    return this.#tracker.algebra.add(toScalar(a), toScalar(b));
  }

  #orderOthers(a: unknown, b: unknown, site: number): number {
    const isTracked = a instanceof Tracked || b instanceof Tracked;
    return isTracked ? this.order(toScalar(a), toScalar(b), site) : orderOfAny(a as number, b as number);
  }
}

function orderOf(a: number, b: number): number {
  return a === b ? 0 : a - b;
}

function orderOfAny(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : Number.NaN;
}
