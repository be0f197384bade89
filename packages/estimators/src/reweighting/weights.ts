/** What a sample of weights looked like. Plain data. */
export interface Weights {
  readonly count: number;
  readonly sum: number;
  readonly sumOfSquares: number;
  /** The largest few, in falling order. */
  readonly largest: readonly number[];
}

/** Intervals from fewer effective samples than this miss too often, since weighted results are skewed. */
const LEAST_EFFECTIVE = 200;
const LEAST_EXTREMES = 10;
/** Extremes whose logs exceed their threshold by less than this on average carry no more than their share. */
const HARMLESS_EXCESS = 0.2;
/** A tail shape of 1/2 is an infinite variance. Samples of such a tail show less, as its far end has yet to appear. */
const HEAVIEST_SHAPE = 0.4;

/** The size of tail that Vehtari and others (2024) use to judge importance weights, and one more as its threshold. */
function tailSize(count: number): number {
  return Math.ceil(Math.min(count / 5, 3 * Math.sqrt(count))) + 1;
}

function largestOf(weights: readonly number[], size: number): number[] {
  return Array.from(Float64Array.from(weights).sort().reverse().subarray(0, size));
}

/** Takes in up to `most` weights, and keeps only the tail of them. */
export class WeightCensus {
  readonly #size: number;
  #count = 0;
  #sum = 0;
  #sumOfSquares = 0;
  #largest: number[] = [];
  #floor = 0;

  constructor(most: number) {
    this.#size = tailSize(most);
  }

  add(weight: number): void {
    this.#count++;
    this.#sum += weight;
    this.#sumOfSquares += weight * weight;
    if (weight <= this.#floor || this.#largest.push(weight) < 2 * this.#size) return;
    this.#largest = largestOf(this.#largest, this.#size);
    this.#floor = this.#largest.at(-1)!;
  }

  weights(): Weights {
    return {
      count: this.#count,
      sum: this.#sum,
      sumOfSquares: this.#sumOfSquares,
      largest: largestOf(this.#largest, this.#size),
    };
  }
}

/** The weights of several samples together. */
export function joinWeights(samples: readonly Weights[]): Weights {
  const total = (field: "count" | "sum" | "sumOfSquares"): number =>
    samples.reduce((sum, sample) => sum + sample[field], 0);
  const largest = largestOf(
    samples.flatMap((sample) => sample.largest),
    tailSize(total("count")),
  );
  return { count: total("count"), sum: total("sum"), sumOfSquares: total("sumOfSquares"), largest };
}

/** Kish's count of the equal weights that would give the same variance. */
export function effectiveSamples({ sum, sumOfSquares }: Weights): number {
  return sumOfSquares > 0 ? sum ** 2 / sumOfSquares : 0;
}

/**
 * Whether the tail may be too heavy for a variance. Its shape is the moment estimate of Dekkers, Einmahl and de Haan
 * (1989), which unlike Hill's also sees whether the tail is thickening or thinning out.
 */
function mayLackVariance({ largest }: Weights): boolean {
  const extremes = largest.filter((weight) => weight > largest.at(-1)!);
  if (extremes.length < LEAST_EXTREMES) return false;
  // Midway, so that the steps of a discrete law do not pass for excess.
  const threshold = Math.sqrt(largest.at(-1)! * extremes.at(-1)!);
  const moment = (power: number): number =>
    extremes.reduce((sum, weight) => sum + Math.log(weight / threshold) ** power, 0) / extremes.length;
  const [first, second] = [moment(1), moment(2)];
  const shape = first + 1 - 1 / (2 * (1 - Math.min(1, first ** 2 / second)));
  return first > HARMLESS_EXCESS && shape + 2 / Math.sqrt(extremes.length) > HEAVIEST_SHAPE;
}

/** Why an estimate with these weights cannot be trusted, if it cannot (L'Ecuyer 1995, §4). */
export function doubtOf(weights: Weights): string | undefined {
  const effective = effectiveSamples(weights);
  if (effective < LEAST_EFFECTIVE)
    return `too few samples carry the weight: about ${Math.round(effective)} of ${weights.count}`;
  return mayLackVariance(weights) ? "the weights have so heavy a tail that their variance may be infinite" : undefined;
}
