import { average, criticalValue, type Estimate, spanning } from "@monro/statistics";
import { meanOf } from "./statistics.ts";
import { statisticOf, type Target, toleratedBy } from "./target.ts";

/** Schmeiser (1982) finds little gain in more than 10 to 30 batches, and fewer of them are more nearly independent. */
const MOST_PERIODS = 16;
/** Design choices: below these, a period's mean and the share above a percentile are too far from normal. */
const FEWEST_JOBS_A_PERIOD = 8;
const FEWEST_JOBS_ABOVE = 5;

/** A mean over the log, and the half-width of its 95% interval. */
interface Spread {
  readonly mean: number;
  readonly halfWidth: number;
}

/** A level for each period that falls as capacity rises. The best choice is where their mean falls to `allowed`. */
export interface Demand {
  readonly levels: readonly number[];
  readonly allowed: number;
}

/** Cuts a log into periods of equally many jobs: the first job of each, and the one after its last. */
export function periodsOf(jobs: number): [from: number, to: number][] {
  const count = Math.max(2, Math.min(MOST_PERIODS, Math.floor(jobs / FEWEST_JOBS_A_PERIOD)));
  return Array.from({ length: count }, (_, period) => [
    Math.round((period * jobs) / count),
    Math.round(((period + 1) * jobs) / count),
  ]);
}

/** A statistic of each period's times. */
export function byPeriod(times: Float64Array, statistic: (times: Float64Array) => number): number[] {
  return periodsOf(times.length).map(([from, to]) => statistic(times.subarray(from, to)));
}

/** Takes the periods' values as independent draws, as the method of batch means does. */
function spreadOf(values: readonly number[]): Spread {
  const mean = average(values);
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return { mean, halfWidth: criticalValue(values.length - 1) * Math.sqrt(variance / values.length) };
}

/** The share of `times` above `limit`. */
function shareOver(times: Float64Array, limit: number): number {
  let over = 0;
  for (let job = 0; job < times.length; job++) over += Number(times[job]! > limit);
  return over / times.length;
}

/** A value with the interval from `low` to `high`, stretched to hold it. */
export function between(value: number, low: number, high: number): Estimate {
  return spanning(value, Math.min(low, value), Math.max(high, value));
}

/** The mean of `times` plus `extra`, with its interval from the periods. */
export function estimateMean(times: Float64Array, extra = 0): Estimate {
  const mean = meanOf(times);
  const { halfWidth } = spreadOf(byPeriod(times, meanOf));
  return between(mean + extra, Math.max(0, mean - halfWidth) + extra, mean + halfWidth + extra);
}

/** A target's statistic. A percentile's interval is that of the share of jobs above it, mapped back to times. */
export function estimateStatistic(target: Target, times: Float64Array): Estimate {
  const { share } = target;
  if (share === undefined) return estimateMean(times);
  const shuffled = times.slice();
  const value = statisticOf(target, shuffled);
  const { halfWidth } = spreadOf(byPeriod(times, (some) => shareOver(some, value)));
  // On the scale of log odds, the share's interval stays between 0 and 1.
  const factor = Math.exp(halfWidth / (share * (1 - share)) || 0);
  const [low, high] = [1 / factor, factor].map((odds) =>
    statisticOf(target, shuffled, 1 / (1 + (1 - share) / (share * odds))),
  );
  return openAboveIfRare(between(value, low!, high!), target, times.length);
}

/** What a target limits, in each period: the mean time, or the share of jobs over the limit. */
export function demandOf(target: Target, times: Float64Array): Demand {
  const { share, limit } = target;
  if (share === undefined) return { levels: byPeriod(times, meanOf), allowed: limit };
  return { levels: byPeriod(times, (some) => shareOver(some, toleratedBy(target))), allowed: 1 - share };
}

/**
 * By how much the low (−1) or high (+1) end of the mean level's interval passes what is allowed. A log that happens to
 * be calm also shows little spread, so the high end is taken on the log scale, which reaches further.
 */
export function excessAtEnd({ levels, allowed }: Demand, end: number): number {
  const { mean, halfWidth } = spreadOf(levels);
  return (end < 0 || mean <= 0 ? mean + end * halfWidth : mean * Math.exp(halfWidth / mean)) - allowed;
}

/** Whether too few jobs lie above a target's percentile to tell how bad another log could be. */
export function isRare({ share = 0 }: Target, jobs: number): boolean {
  return share > 0 && (1 - share) * jobs < FEWEST_JOBS_ABOVE;
}

/** Leaves the upper end of an interval open where the target is rare. */
export function openAboveIfRare(choice: Estimate, target: Target, jobs: number): Estimate {
  return isRare(target, jobs) ? between(choice.value, choice.interval[0], Infinity) : choice;
}
