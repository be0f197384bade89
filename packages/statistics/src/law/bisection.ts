import { type Piece, shareOf } from "./piece.ts";

/**
 * A range of values with the pieces that reach into it. Its halves are made when first needed and then kept, so the
 * several nearby quantiles behind one statistic cost little more than the first.
 */
export class Bisection {
  readonly #pieces: readonly Piece[];
  readonly #low: number;
  readonly #high: number;
  readonly #middle: number;
  /** The weight of the pieces that lie wholly above the range, and all the weight above its middle. */
  readonly #beyond: number;
  readonly #above: number;
  #lower: Bisection | undefined;
  #upper: Bisection | undefined;

  constructor(pieces: readonly Piece[], low: number, high: number, beyond: number) {
    let least = pieces.length > 0 ? Infinity : high;
    let most = pieces.length > 0 ? -Infinity : high;
    for (const piece of pieces) {
      if (piece.low < least) least = piece.low;
      if (piece.high > most) most = piece.high;
    }
    this.#pieces = pieces;
    this.#low = Math.max(low, least);
    this.#high = Math.min(high, most);
    const halfway = this.#low / 2 + this.#high / 2;
    const middle = halfway < this.#high ? halfway : this.#low;
    let within = 0;
    for (const piece of pieces) within += piece.weight * shareOf(piece, middle);
    this.#middle = middle;
    this.#beyond = beyond;
    this.#above = beyond + within;
  }

  /** The least value in the range with at most so much weight above it. */
  leastWithAbove(allowed: number): number {
    const middle = this.#middle;
    if (!(this.#low < this.#high)) return this.#high;
    if (this.#above <= allowed) {
      this.#lower ??= this.#lowerHalf();
      return this.#lower.leastWithAbove(allowed);
    }
    if (middle === this.#low) return this.#high;
    this.#upper ??= new Bisection(
      this.#pieces.filter(({ high }) => high > middle),
      middle,
      this.#high,
      this.#beyond,
    );
    return this.#upper.leastWithAbove(allowed);
  }

  #lowerHalf(): Bisection {
    const inside: Piece[] = [];
    let beyond = this.#beyond;
    for (const piece of this.#pieces) {
      if (piece.low <= this.#middle) inside.push(piece);
      else beyond += piece.weight;
    }
    return new Bisection(inside, this.#low, this.#middle, beyond);
  }
}
