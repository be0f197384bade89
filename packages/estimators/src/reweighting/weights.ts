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
/** The largest weights behind a tail's shape: the fewest for any estimate, and enough for an error near 0.1. */
const LEAST_EXTREMES = 10;
const AMPLE_EXTREMES = 200;
/** Extremes whose logs exceed their threshold by less than this on average carry no more than their share. */
const HARMLESS_EXCESS = 0.175;
/** A tail shape of 1/2 is an infinite variance. Samples of such a tail show less, as its far end has yet to appear. */
const HEAVIEST_SHAPE = 0.4;
/** Where runs have no fixed length, the far end is made of ever longer ones, and a sample shows less of it still. */
const HEAVIEST_OPEN_ENDED = 0.1;
/** Above a shape of 0.5 the weights have no finite variance (Vehtari et al. 2024). The rest allows for noise. */
const HOPELESS_SHAPE = 0.6;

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
 * The mean log excess of the extremes, which is Hill's estimate of the tail's shape, and the range of that shape
 * by the estimate of Dekkers, Einmahl and de Haan (1989), which also sees whether the tail thickens or thins out.
 */
function tailOf({ largest }: Weights): { excess: number; leastShape: number; mostShape: number } {
  const extremes = largest.filter((weight) => weight > largest.at(-1)!);
  if (extremes.length < LEAST_EXTREMES) return { excess: 0, leastShape: 0, mostShape: 0 };
  // Midway, so that the steps of a discrete law do not pass for excess.
  const threshold = Math.sqrt(largest.at(-1)! * extremes.at(-1)!);
  const moment = (power: number): number =>
    extremes.reduce((sum, weight) => sum + Math.log(weight / threshold) ** power, 0) / extremes.length;
  const excess = moment(1);
  const shape = excess + 1 - 1 / (2 * (1 - Math.min(1, excess ** 2 / moment(2))));
  const margin = 2 / Math.sqrt(extremes.length);
  return { excess, leastShape: shape - margin, mostShape: shape + margin };
}

/** Whether the sample reaches far enough into the tail to leave little doubt that the variance is infinite. */
export function surelyHeavy(weights: Weights): boolean {
  const { excess, leastShape } = tailOf(weights);
  return weights.largest.length > AMPLE_EXTREMES && Math.min(excess, leastShape) > HEAVIEST_SHAPE;
}

/** Whether the weights are so wild that the spread of the sample says nothing of the error. */
export function errorIsUnknown(weights: Weights): boolean {
  const { excess, mostShape } = tailOf(weights);
  return effectiveSamples(weights) < LEAST_EXTREMES || Math.min(excess, mostShape) > HOPELESS_SHAPE;
}

/** Why an estimate with these weights cannot be trusted, if it cannot (L'Ecuyer 1995, §4). */
export function doubtOf(weights: Weights, openEnded = false): string | undefined {
  const effective = effectiveSamples(weights);
  if (effective < LEAST_EFFECTIVE)
    return `too few samples carry the weight: about ${Math.round(effective)} of ${weights.count}`;
  const { excess, mostShape } = tailOf(weights);
  const heavy = excess > HARMLESS_EXCESS && mostShape > (openEnded ? HEAVIEST_OPEN_ENDED : HEAVIEST_SHAPE);
  return heavy ? "the weights have so heavy a tail that their variance may be infinite" : undefined;
}
