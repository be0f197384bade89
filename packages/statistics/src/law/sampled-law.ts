import { HIGH, LOW, type Sketch, SLOPES, SUM, WEIGHT } from "./sketch.ts";

/** Some observations of one block, as a sketch keeps them. */
export interface Piece {
  readonly block: number;
  readonly low: number;
  readonly high: number;
  readonly weight: number;
  readonly mean: number;
  /** Where the weighted sums of its derivatives start in its block's sketch. */
  readonly slopesAt: number;
}

/** The tilt k of the straight density 1 + k(2t − 1), for t from 0 to 1 across a piece, that has the piece's mean. */
function tiltOf({ low, high, mean }: Piece): number {
  return Math.max(-1, Math.min(1, 6 * ((mean - low) / (high - low) - 0.5)));
}

/** The share of a piece that lies above x. */
export function shareOf(piece: Piece, x: number): number {
  if (x >= piece.high) return 0;
  if (x < piece.low) return 1;
  const t = (x - piece.low) / (piece.high - piece.low);
  return (1 - t) * (1 + tiltOf(piece) * t);
}

/** The mean over a piece of how far it exceeds x. */
export function excessOf(piece: Piece, x: number): number {
  if (x >= piece.high) return 0;
  if (x <= piece.low) return piece.mean - x;
  const width = piece.high - piece.low;
  const t = (x - piece.low) / width;
  return width * (1 - t) ** 2 * (0.5 + (tiltOf(piece) * (1 + 2 * t)) / 6);
}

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

  constructor(sketches: readonly Sketch[], dimension: number) {
    this.sketches = sketches;
    this.dimension = dimension;
    this.#weights = sketches.map(() => 0);
    for (const [block, sketch] of sketches.entries()) {
      for (let at = 0; at < sketch.length; at += SLOPES + dimension) {
        const [low, high, weight] = [sketch[at + LOW]!, sketch[at + HIGH]!, sketch[at + WEIGHT]!];
        const mean = low === high ? low : sketch[at + SUM]! / weight;
        this.pieces.push({ block, low, high, weight, mean, slopesAt: at + SLOPES });
        this.#weights[block]! += weight;
      }
      this.weight += this.#weights[block]!;
    }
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

  /** The least x with at most 1 − level of the weight above it. Bisects, and forgets each piece that is left outside. */
  quantile(level: number): number {
    // Rounding must not decide a tie, such as the median of 1, 2, 3 and 4.
    let allowed = (1 - level + 1e-14) * this.weight;
    let [open, low, high] = [this.pieces, -Infinity, Infinity];
    for (;;) {
      let [least, most] = [Infinity, -Infinity];
      for (const piece of open) [least, most] = [Math.min(least, piece.low), Math.max(most, piece.high)];
      if (open.length === 0) return high;
      [low, high] = [Math.max(low, least), Math.min(high, most)];
      if (!(low < high)) return high;
      const halfway = low / 2 + high / 2;
      const middle = halfway < high ? halfway : low;
      let above = 0;
      for (const piece of open) above += piece.weight * shareOf(piece, middle);
      if (above > allowed) {
        if (middle === low) return high;
        low = middle;
        open = open.filter((piece) => piece.high > middle);
      } else {
        high = middle;
        for (const piece of open) if (piece.low > middle) allowed -= piece.weight;
        open = open.filter((piece) => piece.low <= middle);
      }
    }
  }
}
