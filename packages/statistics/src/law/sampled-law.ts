import { Bisection } from "./bisection.ts";
import { type Piece, shareOf } from "./piece.ts";
import { HIGH, LOW, type Sketch, SLOPES, SUM, WEIGHT } from "./sketch.ts";

/** A number with its influence: what each block adds to its error, to first order. The influences add up to 0. */
export interface Linearized {
  readonly value: number;
  readonly influence: readonly number[];
}

/** The empirical law of the observations of several blocks, which are independent or nearly so. */
export class SampledLaw {
  readonly sketches: readonly Sketch[];
  readonly dimension: number;
  readonly pieces: Piece[] = [];
  /** The number of observations, where each has the weight 1. */
  readonly weight: number = 0;
  readonly #weights: number[];
  #bisection: Bisection | undefined;

  constructor(sketches: readonly Sketch[], dimension: number) {
    this.sketches = sketches;
    this.dimension = dimension;
    this.#weights = sketches.map(() => 0);
    for (const [block, sketch] of sketches.entries()) {
      for (let at = 0; at < sketch.length; at += SLOPES + dimension) {
        const low = sketch[at + LOW]!;
        const high = sketch[at + HIGH]!;
        const weight = sketch[at + WEIGHT]!;
        if (weight === 0) continue;
        const mean = low === high ? low : sketch[at + SUM]! / weight;
        this.pieces.push({ block, low, high, weight, mean, slopesAt: at + SLOPES });
        this.#weights[block]! += weight;
      }
      this.weight += this.#weights[block]!;
    }
  }

  /** How many blocks have an observation from `low` to `high`. */
  blocksWithin(low: number, high: number): number {
    const isMet = new Uint8Array(this.sketches.length);
    for (const piece of this.pieces) if (piece.high >= low && piece.low <= high) isMet[piece.block] = 1;
    return isMet.reduce((count, met) => count + met, 0);
  }

  /** Of x and the nearest value on each side, those that come up in several blocks, in order. */
  atomsAround(x: number): number[] {
    let [below, above] = [-Infinity, Infinity];
    for (const { low, high } of this.pieces) {
      if (high < x && high > below) below = high;
      if (low > x && low < above) above = low;
    }
    const isAtom = (value: number): boolean => {
      const own = this.pieces.filter(({ low, high }) => low === value && high === value);
      return own.some(({ block }) => block !== own[0]!.block);
    };
    return [below, x, above].filter(isAtom);
  }

  /** The mean derivative of a piece's observations. */
  slopeOf(piece: Piece, coordinate: number): number {
    return this.sketches[piece.block]![piece.slopesAt + coordinate]! / piece.weight;
  }

  /** The mean per observation of a function of the pieces, which is 0 outside those given. */
  meanOf(of: (piece: Piece) => number, pieces: readonly Piece[] = this.pieces): Linearized {
    const sums = this.#weights.map(() => 0);
    for (const piece of pieces) sums[piece.block]! += piece.weight * of(piece);
    const value = sums.reduce((total, sum) => total + sum, 0) / this.weight;
    return { value, influence: sums.map((sum, block) => (sum - value * this.#weights[block]!) / this.weight) };
  }

  shareAbove(x: number): Linearized {
    return this.meanOf((piece) => shareOf(piece, x));
  }

  /** The least x with at most 1 − level of the weight above it. */
  quantile(level: number): number {
    this.#bisection ??= new Bisection(this.pieces, -Infinity, Infinity, 0);
    // Rounding must not decide a tie, such as the median of 1, 2, 3 and 4.
    return this.#bisection.leastWithAbove((1 - level + 1e-14) * this.weight);
  }
}
