/** Up to this many numbers every pair has a feature, which makes 90 features. Fitting costs their square. */
const MOST_FOR_PAIRS = 12;

/**
 * The features of a quadratic in some of a state's watched numbers: each number, and each product of two. Where the
 * numbers are many, each is multiplied only by itself and by their total, which in a network is its load.
 */
export class QuadraticFeatures {
  readonly count: number;
  readonly #used: Int32Array;

  /** `used` holds positions among the watched numbers. */
  constructor(used: readonly number[]) {
    const { length } = used;
    this.#used = Int32Array.from(used);
    this.count = length <= MOST_FOR_PAIRS ? (length * (length + 3)) / 2 : 3 * length;
  }

  /** The sum of those features times their weights, without writing them down. */
  weighed(weights: Float64Array, states: Float64Array, from: number): number {
    const used = this.#used;
    const { length } = used;
    let value = 0;
    let total = 0;
    if (length > MOST_FOR_PAIRS) for (let i = 0; i < length; i++) total += states[from + used[i]!]!;
    for (let i = 0, at = length; i < length; i++) {
      const x = states[from + used[i]!]!;
      let factor = weights[i]!;
      if (length > MOST_FOR_PAIRS) factor += weights[at++]! * x + weights[at++]! * total;
      else for (let j = 0; j <= i; j++) factor += weights[at++]! * states[from + used[j]!]!;
      value += factor * x;
    }
    return value;
  }

  /** Writes the features of the state whose watched numbers begin at `states[from]`. */
  write(states: Float64Array, from: number, into: Float64Array): void {
    const used = this.#used;
    const { length } = used;
    let at = length;
    let total = 0;
    for (let i = 0; i < length; i++) {
      into[i] = states[from + used[i]!]!;
      total += into[i]!;
    }
    for (let i = 0; i < length; i++) {
      const x = into[i]!;
      if (length <= MOST_FOR_PAIRS) for (let j = 0; j <= i; j++) into[at++] = x * into[j]!;
      else {
        into[at++] = x * x;
        into[at++] = x * total;
      }
    }
  }
}
