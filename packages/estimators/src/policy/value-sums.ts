import type { Rows } from "@monro/engines";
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
const PRODUCTS_PER_STEP = 100;

/** The least steps in a row of the fit. A single one would lean on V's own errors, and many would add noise. */
const STEPS_PER_ROW = 8;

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
  /** The outputs and the steps of the row that is being filled. */
  readonly #row: Float64Array;
  #steps = 0;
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
    this.#row = new Float64Array(width);
    const each = (): Float64Array => new Float64Array(watched.length);
    [this.#first, this.#last, this.#totals] = [each(), each(), each()];
    [this.#totalSquares, this.#variations] = [each(), each()];
  }

  /** Takes in the chain's next `count` rows, of `steps` steps each. */
  read({ outputs, states }: Pick<Rows, "outputs" | "states">, count: number, steps: number): void {
    const row = this.#row;
    const width = row.length;
    for (let at = 0; at < count; at++) {
      for (let output = 0; output < width; output++) row[output]! += outputs[at * width + output]!;
      this.#steps += steps;
      if (this.#steps < STEPS_PER_ROW) continue;
      this.#endRow(states, at * this.#last.length);
      for (let output = 0; output < width; output++) row[output] = 0;
      this.#steps = 0;
    }
  }

  #endRow(states: Float64Array, from: number): void {
    const last = this.#last;
    if (this.#rows++ === 0) {
      this.#first.set(states.subarray(from, from + last.length));
      last.set(this.#first);
      return;
    }
    this.#credit += this.#steps * PRODUCTS_PER_STEP;
    if (this.#credit >= this.#products.length) this.#addProducts(states, from);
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

  #addProducts(states: Float64Array, from: number): void {
    const before = this.#before;
    const after = this.#after;
    const right = this.#right;
    const products = this.#products;
    const { count } = this.#features;
    this.#credit = Math.min(this.#credit - products.length, products.length);
    this.#features.write(this.#last, 0, before);
    this.#features.write(states, from, after);
    right[0] = this.#steps;
    for (let i = 0; i < count; i++) right[1 + i] = before[i]! - after[i]!;
    for (let i = 1 + count; i < right.length; i++) right[i] = this.#row[i - 1 - count]!;
    for (let i = 0; i <= count; i++) {
      const z = i === 0 ? 1 : before[i - 1]!;
      if (z === 0) continue;
      this.#squares[i]! += z * z;
      for (let j = 0, to = i * right.length; j < right.length; j++) products[to + j]! += z * right[j]!;
    }
  }
}
