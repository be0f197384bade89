import type { Rows } from "@monro/engines";
import { QuadraticFeatures } from "./quadratic.ts";
import type { ValueFunction } from "./value-function.ts";

/** Sums over rows of steps, from which a value function is fitted. Those of several chains add up. Plain data. */
export interface ValueSums {
  /**
   * With z = (1, features before a row): Σ z × (the row's steps, features before − discounted features after, the row's
   * outputs), one z after another.
   */
  readonly products: readonly number[];
  /** Σ z², for the scale of each feature. */
  readonly squares: readonly number[];
}

/** A fit may cost so many multiplications for each step of the chain. It skips rows to stay within that. */
const PRODUCTS_PER_STEP = 100;
/** So many rows for each feature are free, so that a few short chains are enough for a fit. */
const FREE_ROWS = 2;
/** The least steps in a row of the fit. A single one would lean on V's own errors, and many would add noise. */
const STEPS_PER_ROW = 8;

/** Gathers the sums of one chain. */
export class ValueSummer {
  readonly #features: QuadraticFeatures;
  readonly #discount: number;
  readonly #products: Float64Array;
  readonly #squares: Float64Array;
  readonly #before: Float64Array;
  readonly #after: Float64Array;
  readonly #right: Float64Array;
  /** The row that is being filled: the watched numbers before it, its outputs and its steps. */
  readonly #state: Float64Array;
  readonly #outputs: Float64Array;
  #steps = 0;
  /** The multiplications that may yet be spent; unset before the first row, whose starting state is not read. */
  #credit: number | undefined;

  constructor({ watched, discount }: ValueFunction, width: number) {
    this.#features = new QuadraticFeatures(watched.length);
    this.#discount = discount;
    const { count } = this.#features;
    this.#products = new Float64Array((1 + count) * (1 + count + width));
    this.#squares = new Float64Array(1 + count);
    this.#before = new Float64Array(count);
    this.#after = new Float64Array(count);
    this.#right = new Float64Array(1 + count + width);
    this.#state = new Float64Array(watched.length);
    this.#outputs = new Float64Array(width);
  }

  /** Takes in the chain's next `count` rows, of `steps` steps each. */
  read({ outputs, states }: Pick<Rows, "outputs" | "states">, count: number, steps: number): void {
    const sums = this.#outputs;
    const state = this.#state;
    for (let row = 0; row < count; row++) {
      for (let output = 0; output < sums.length; output++) sums[output]! += outputs[row * sums.length + output]!;
      this.#steps += steps;
      if (this.#steps < STEPS_PER_ROW) continue;
      const cost = this.#products.length;
      if (this.#credit === undefined) this.#credit = FREE_ROWS * this.#features.count * cost;
      else if (this.#credit < cost) this.#credit += this.#steps * PRODUCTS_PER_STEP;
      else {
        this.#credit += this.#steps * PRODUCTS_PER_STEP - cost;
        this.#addRow(states, row * state.length);
      }
      for (let i = 0; i < state.length; i++) state[i] = states[row * state.length + i]!;
      for (let output = 0; output < sums.length; output++) sums[output] = 0;
      this.#steps = 0;
    }
  }

  sums(): ValueSums {
    return { products: Array.from(this.#products), squares: Array.from(this.#squares) };
  }

  #addRow(states: Float64Array, from: number): void {
    const before = this.#before;
    const after = this.#after;
    const right = this.#right;
    const products = this.#products;
    const { count } = this.#features;
    const kept = Math.max(0, 1 - this.#steps * this.#discount);
    this.#features.write(this.#state, 0, before);
    this.#features.write(states, from, after);
    right[0] = this.#steps;
    for (let i = 0; i < count; i++) right[1 + i] = before[i]! - kept * after[i]!;
    for (let i = 1 + count; i < right.length; i++) right[i] = this.#outputs[i - 1 - count]!;
    for (let i = 0; i <= count; i++) {
      const z = i === 0 ? 1 : before[i - 1]!;
      if (z === 0) continue;
      this.#squares[i]! += z * z;
      for (let j = 0, to = i * right.length; j < right.length; j++) products[to + j]! += z * right[j]!;
    }
  }
}
