import type { Shift } from "./rare-plan.ts";

/** One shifted call, as a fork saw it. */
export interface Trial {
  readonly margin: number;
  readonly isTaken: boolean;
  /** The likelihood ratio of its draws. */
  readonly ratio: number;
  /** For each place that is shifted: its draws, and the sums of their normal scores and of their squares. */
  readonly sources: readonly { key: string; draws: number; scores: number; squares: number }[];
}

/** A plane that leaves less than this share of the margin's variance shows the way better than a few nearest calls do. */
const MOST_UNEXPLAINED = 0.2;
/** The scores are independent, so backfitting converges in a few sweeps. */
const SWEEPS = 20;

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, one, at) => sum + one * b[at]!, 0);

function centred(values: readonly number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

/** The least-squares slopes of the margin in each place's scores, if a plane fits it. */
function marginSlopes(trials: readonly Trial[]): number[] | undefined {
  const columns = trials[0]?.sources.map((_, at) => centred(trials.map(({ sources }) => sources[at]!.scores))) ?? [];
  const freedom = trials.length - columns.length - 1;
  if (freedom < 3) return undefined;
  const residuals = centred(trials.map(({ margin }) => margin));
  const variance = dot(residuals, residuals) / (trials.length - 1);
  const slopes = columns.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [at, column] of columns.entries()) {
      const step = dot(column, residuals) / dot(column, column) || 0;
      slopes[at]! += step;
      for (const [row, score] of column.entries()) residuals[row]! -= step * score;
    }
  }
  return dot(residuals, residuals) / freedom < MOST_UNEXPLAINED * variance ? slopes : undefined;
}

/**
 * The shift under which some weighted trials are likeliest: each place's normal scores, never narrower than usual, lest
 * a weight be unbounded. The likeliest way into a branch lies along the margin's slope, as in the first-order reliability
 * method. So where the trials that `met` the fork show that slope, what the means have across it is dropped as noise.
 */
export function fitShift(trials: readonly Trial[], weightOf: (trial: Trial) => number, met: readonly Trial[]): Shift {
  const weights = trials.map(weightOf);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const averages = (field: "draws" | "scores" | "squares"): number[] =>
    trials[0]!.sources.map(
      (_, at) =>
        dot(
          weights,
          trials.map(({ sources }) => sources[at]![field]),
        ) / total,
    );
  const [draws, scores, squares] = [averages("draws"), averages("scores"), averages("squares")];
  const sizeOf = (means: readonly number[]): number =>
    dot(
      means.map((mean) => mean ** 2),
      draws,
    );
  const own = scores.map((sum, at) => sum / draws[at]! || 0);
  const slopes = marginSlopes(met);
  const means = slopes?.map((slope) => (slope * dot(slopes, scores)) / sizeOf(slopes) || 0) ?? own;
  return Object.fromEntries(
    trials[0]!.sources.map(({ key }, at) => {
      const sd = Math.sqrt(Math.max(1, squares[at]! / draws[at]! - own[at]! ** 2 || 1));
      return [key, { mean: means[at]!, sd, cosine: means[at]! / Math.sqrt(sizeOf(means)) || 0 }];
    }),
  );
}

/** How far a shift moves the draws of a trial, in standard deviations. */
export function lengthOf(shift: Shift, { sources }: Trial): number {
  return Math.hypot(...sources.map(({ key, draws }) => (shift[key]?.mean ?? 0) * Math.sqrt(draws)));
}

/** How far a trial's draws lie in the direction of a shift. */
export function progressAlong(shift: Shift, trial: Trial): number {
  const product = trial.sources.reduce((sum, { key, scores }) => sum + (shift[key]?.mean ?? 0) * scores, 0);
  return product / lengthOf(shift, trial) || 0;
}
