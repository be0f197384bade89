import type { Law, ParameterValues, RandomSource, UniformStream } from "@monro/simulation";
import type { Operation } from "../source/math-operations.ts";

export type { Operation };

/** A number that an algebra follows through the model. An algebra extends it with what it needs to remember. */
export class Tracked {
  // Declared only: a field that starts as `undefined` would make V8 store it in a slower form.
  declare readonly value: number;

  constructor(value: number) {
    this.value = value;
  }

  /** Quicker to ask for than `instanceof`. */
  get $$isTracked(): boolean {
    return true;
  }

  // The net under everything else: native code that takes this for a number or a text would lose track of it.
  [Symbol.toPrimitive](): never {
    throw new TypeError("a number that moves with a parameter is used as a text, a key or a count");
  }

  toJSON(): never {
    return this[Symbol.toPrimitive]();
  }

  toString(): never {
    return this[Symbol.toPrimitive]();
  }

  valueOf(): never {
    return this[Symbol.toPrimitive]();
  }
}

/**
 * Makes a class's instances tracked numbers. It is `extends Tracked` without the `super()` call, which V8 often fails
 * to inline where numbers are made by the million.
 */
export function trackedClass<Fields extends { readonly value: number }, Values extends unknown[]>(
  bare: new (...values: Values) => Fields,
): new (
  ...values: Values
) => Fields & Tracked {
  Object.setPrototypeOf(bare.prototype, Tracked.prototype);
  return bare as new (
    ...values: Values
  ) => Fields & Tracked;
}

export type Scalar = number | Tracked;

export function isScalar(value: unknown): value is Scalar {
  return typeof value === "number" || (value as Tracked | null | undefined)?.$$isTracked === true;
}

export function numberOf(scalar: Scalar): number {
  // The `+` tells V8 that both sides are doubles; without it, the value is boxed anew.
  return typeof scalar === "number" ? +scalar : scalar.value;
}

/** A place in the user's code. There is one object for each place. */
export interface SourceLocation {
  /** Locations are numbered from 0 as they are found, which differs between lifted copies of one model. */
  readonly index: number;
  /** Where it starts within the text of its function. The general compiler always gives it. */
  readonly offset?: number;
  /** `file:line`. Slow: keep it for messages. */
  place(): string;
  readonly text: string;
}

/**
 * What a lifted model does with tracked numbers. Each method but `draw` is called only when an operand is tracked.
 * Every discontinuous operation is reduced to `compare` or `round`: `a % b` rounds a / b, and a sort compares.
 */
export interface Algebra {
  /** Set where a draw with no tracked argument is of no interest, so that it may go straight to its source. */
  readonly skipsPlainDraws?: boolean;
  add(a: Scalar, b: Scalar): Scalar;
  subtract(a: Scalar, b: Scalar): Scalar;
  multiply(a: Scalar, b: Scalar): Scalar;
  divide(a: Scalar, b: Scalar): Scalar;
  apply(operation: Operation, a: Scalar, b: Scalar): Scalar;
  /** The path depends on the sign of a − b, and the result may jump there. */
  compare(location: SourceLocation, a: Scalar, b: Scalar): void;
  /** The path depends on the sign of a − b, but stays continuous: `max`, `min`, `abs`. */
  kink(location: SourceLocation, a: Scalar, b: Scalar): void;
  /** The path depends on which cell of the grid `offset + k`, k whole, holds `a`. */
  round(location: SourceLocation, a: Tracked, offset: number): void;
  /** Makes a draw whose arguments have been checked. A discrete law gives a plain number. `args` is reused. */
  draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar;
}

/** A model's functions, rewritten so that any number in `p`, the state or the result may be tracked. */
export interface LiftedModel {
  /** The `p` for this theta. */
  parameters(theta: readonly Scalar[]): ParameterValues;
  /** Writes the outputs of one replication, in the subject's order. */
  simulate(p: ParameterValues, random: RandomSource, into: Scalar[]): void;
  initial(p: ParameterValues, random: RandomSource): unknown;
  step(state: unknown, p: ParameterValues, random: RandomSource, into: Scalar[]): void;
  regenerates(state: unknown): boolean;
  /** Calls another of the model's functions, which draws nothing. */
  apply(fn: object, ...args: unknown[]): unknown;
  /**
   * A deep copy of a state, for use with this same lifted model, with `convert` applied to each tracked number.
   * Throws NotCompilable where the state holds what cannot be copied.
   */
  copyState(state: unknown, convert: (tracked: Tracked) => Scalar): unknown;
}
