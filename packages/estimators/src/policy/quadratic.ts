/** Up to this many numbers every pair has a feature, which makes 90 features. Fitting costs their square. */
const MOST_FOR_PAIRS = 12;

/**
 * The features of a quadratic in a state's watched numbers: each number, and each product of two. Where the numbers are
 * many, each is multiplied only by itself and by their total, which in a network is its load.
 */
export class QuadraticFeatures {
  readonly count: number;
  readonly #length: number;

  constructor(length: number) {
    this.#length = length;
    this.count = length <= MOST_FOR_PAIRS ? (length * (length + 3)) / 2 : 3 * length;
  }

  /** Writes the features of the state whose watched numbers begin at `states[from]`. */
  write(states: Float64Array, from: number, into: Float64Array): void {
    const length = this.#length;
    const total = this.#totalOf(states, from);
    for (let i = 0, at = length; i < length; i++) {
      const x = states[from + i]!;
      into[i] = x;
      if (length <= MOST_FOR_PAIRS) for (let j = 0; j <= i; j++) into[at++] = x * into[j]!;
      else {
        into[at++] = x * x;
        into[at++] = x * total;
      }
    }
  }

  /** The sum of those features times their weights, without writing them down. */
  weighed(weights: Float64Array, states: Float64Array, from: number): number {
    const length = this.#length;
    const total = this.#totalOf(states, from);
    let value = 0;
    for (let i = 0, at = length; i < length; i++) {
      const x = states[from + i]!;
      let factor = weights[i]!;
      if (length <= MOST_FOR_PAIRS) for (let j = 0; j <= i; j++) factor += weights[at++]! * states[from + j]!;
      else factor += weights[at++]! * x + weights[at++]! * total;
      value += factor * x;
    }
    return value;
  }

  #totalOf(states: Float64Array, from: number): number {
    let total = 0;
    if (this.#length > MOST_FOR_PAIRS) for (let i = 0; i < this.#length; i++) total += states[from + i]!;
    return total;
  }
}
