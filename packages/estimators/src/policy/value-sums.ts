import { QuadraticFeatures } from "./quadratic.ts";
import type { ValueFunction } from "./value-function.ts";

/** Sums over rows of steps, from which a value function is fitted. Those of several chains add up. Plain data. */
export interface ValueSums {
  /**
   * With z = (1, features before a row): Σ z × (the row's steps, features before − features after, the row's outputs),
   * one z after another.
   */
  readonly products: readonly number[];
  /** Σ z², for the scale of each feature. */
  readonly squares: readonly number[];
  /** For each watched number, its variance within a chain, and the sum of its squared moves. */
  readonly variances: readonly number[];
  readonly variations: readonly number[];
}

/** A fit may cost so many multiplications for each step of the chain. It skips rows to stay within that. */
const PRODUCTS_PER_STEP = 200;

/** Gathers the sums of one chain. */
export class ValueSummer {
  readonly #features: QuadraticFeatures;
  readonly #products: Float64Array;
  readonly #squares: Float64Array;
  readonly #before: Float64Array;
  readonly #right: Float64Array;
  readonly #after: Float64Array;
  /** The watched numbers: at the end of the first row and of the last, and sums of how far they were from the first. */
  readonly #first: Float64Array;
  readonly #last: Float64Array;
  readonly #totals: Float64Array;
  readonly #totalSquares: Float64Array;
  readonly #variations: Float64Array;
  #rows = 0;
  #credit = 0;

  constructor({ watched, used }: ValueFunction, width: number) {
    this.#features = new QuadraticFeatures(used);
    const { count } = this.#features;
    this.#products = new Float64Array((1 + count) * (1 + count + width));
    this.#squares = new Float64Array(1 + count);
    this.#before = new Float64Array(count);
    this.#after = new Float64Array(count);
    this.#right = new Float64Array(1 + count + width);
    const each = (): Float64Array => new Float64Array(watched.length);
    [this.#first, this.#last, this.#totals] = [each(), each(), each()];
    [this.#totalSquares, this.#variations] = [each(), each()];
  }

  /** Takes in a row of so many steps, with its outputs' sums at `outputs[at…]` and its end state at `states[from…]`. */
  add(steps: number, outputs: Float64Array, at: number, states: Float64Array, from: number): void {
    const last = this.#last;
    if (this.#rows++ === 0) {
      this.#first.set(states.subarray(from, from + last.length));
      last.set(this.#first);
      return;
    }
    this.#credit += steps * PRODUCTS_PER_STEP;
    if (this.#credit >= this.#products.length) this.#addProducts(steps, outputs, at, states, from);
    for (let i = 0; i < last.length; i++) {
      const number = states[from + i]!;
      const away = number - this.#first[i]!;
      this.#totals[i]! += away;
      this.#totalSquares[i]! += away * away;
      this.#variations[i]! += (number - last[i]!) * (number - last[i]!);
      last[i] = number;
    }
  }

  sums(): ValueSums {
    const rows = Math.max(1, this.#rows);
    return {
      products: Array.from(this.#products),
      squares: Array.from(this.#squares),
      variances: Array.from(this.#totalSquares, (square, i) => square / rows - (this.#totals[i]! / rows) ** 2),
      variations: Array.from(this.#variations),
    };
  }

  #addProducts(steps: number, outputs: Float64Array, at: number, states: Float64Array, from: number): void {
    const [before, after, right, products] = [this.#before, this.#after, this.#right, this.#products];
    const { count } = this.#features;
    this.#credit = Math.min(this.#credit - products.length, products.length);
    this.#features.write(this.#last, 0, before);
    this.#features.write(states, from, after);
    right[0] = steps;
    for (let i = 0; i < count; i++) right[1 + i] = before[i]! - after[i]!;
    for (let i = 1 + count; i < right.length; i++) right[i] = outputs[at + i - 1 - count]!;
    for (let i = 0; i <= count; i++) {
      const z = i === 0 ? 1 : before[i - 1]!;
      if (z === 0) continue;
      this.#squares[i]! += z * z;
      for (let j = 0, to = i * right.length; j < right.length; j++) products[to + j]! += z * right[j]!;
    }
  }
}
