import { criticalValue, type JointEstimate, Z95 } from "@monro/statistics";
import { SAFETY } from "../../driver/task.ts";

/** One number, pooled over independent rounds. It keeps sums of the errors' parts, and so stays small. */
export interface RunningMean {
  readonly value: number;
  readonly work: number;
  readonly variance: number;
  /** The sum of the parts' fourth powers, which tells when a few rare events carry the whole variance. */
  readonly fourth: number;
  /** 0 where the error is unknown. */
  readonly freedom: number;
  /** For a constraint: how it varies at the point nearest its limit that has been measured, once it has varied anywhere. */
  readonly atLimit: Spread | null;
}

export interface Spread {
  readonly value: number;
  /** The standard deviation of a unit of work. */
  readonly deviation: number;
  /** How far from the limit its point may lie, in those deviations. */
  readonly distance: number;
}

export const UNMEASURED: RunningMean = { value: 0, work: 0, variance: 0, fourth: 0, freedom: 0, atLimit: null };

/** One number of one round's estimate. Whatever is below `rounding` counts as 0. */
export function runningMeanOf(estimate: JointEstimate, index: number, work: number, rounding = 0): RunningMean {
  let [variance, fourth] = [estimate.bias[index]! ** 2, 0];
  for (const part of estimate.errors) {
    const square = part[index]! ** 2;
    variance += square;
    fourth += square * square;
  }
  const value = estimate.value[index]!;
  return {
    value: Math.abs(value) > rounding ? value : 0,
    work,
    variance: variance > rounding ** 2 ? variance : 0,
    fourth,
    freedom: Math.min(estimate.freedom, Number.MAX_SAFE_INTEGER),
    atLimit: null,
  };
}

/** Weighs two means by their work. One whose error is unknown gives way. */
export function pooled(earlier: RunningMean, later: RunningMean): RunningMean {
  if (earlier.freedom === 0) return later;
  if (later.freedom === 0) return earlier;
  const work = earlier.work + later.work;
  const [a, b] = [earlier.work / work, later.work / work];
  return {
    value: earlier.value + b * (later.value - earlier.value),
    work,
    variance: a ** 2 * earlier.variance + b ** 2 * later.variance,
    fourth: a ** 4 * earlier.fourth + b ** 4 * later.fourth,
    freedom: earlier.freedom + later.freedom,
    atLimit: earlier.atLimit,
  };
}

/** left + sign × right, as if they were independent. */
export function addedMeans(left: RunningMean, right: RunningMean, sign: 1 | -1): RunningMean {
  return {
    value: left.value + sign * right.value,
    work: Math.min(left.work, right.work),
    variance: left.variance + right.variance,
    fourth: left.fourth + right.fourth,
    freedom: Math.min(left.freedom, right.freedom),
    atLimit: left.atLimit,
  };
}

/** The mean with another work or spread. So many are made that spreading their fields took a tenth of a search's time. */
export function revised(mean: RunningMean, work: number, atLimit = mean.atLimit): RunningMean {
  return { value: mean.value, work, variance: mean.variance, fourth: mean.fourth, freedom: mean.freedom, atLimit };
}

/** Satterthwaite's degrees of freedom, which fall to 2 when one part carries the variance. */
export function freedomIn({ variance, fourth, freedom }: RunningMean): number {
  return fourth > 0 && variance > 0 ? Math.min(freedom, (2 * variance ** 2) / fourth) : freedom;
}

/** Student's widening of a standard error, by whole degrees of freedom. Beyond the last it is under 1%. */
const WIDENINGS: number[] = [];
const MOST_FREEDOM = 150;

/** The spread of a constraint at whichever lies nearer its limit: the point that is known, or that of this mean. */
export function nearerLimit(known: Spread | null, { value, variance, work, freedom }: RunningMean): Spread | null {
  if (!(variance > 0 && freedom > 0)) return known;
  const deviation = Math.sqrt(variance * work);
  const distance = (Math.abs(value) + Math.sqrt(variance)) / deviation;
  return known && known.distance <= distance ? known : { value, deviation, distance };
}

/** With no event seen, up to 3 may be expected (the rule of three). This standard error puts 95% at that. */
const UNSEEN_EVENTS = 3 / SAFETY;

/**
 * A paired difference that has been 0 in every run may only have had too few runs for an event to part the two. The size
 * of an event is taken from the errors of one side, `own`.
 */
export function withUnseenEvents(difference: RunningMean, own: RunningMean): RunningMean {
  const { value, work, variance, freedom } = difference;
  if (value !== 0 || variance > 0 || own.variance === 0) return difference;
  const eventSquared = (own.work ** 2 * own.fourth) / own.variance;
  return { value, work, variance: (UNSEEN_EVENTS / work) ** 2 * eventSquared, fourth: 0, freedom, atLimit: null };
}

/** Between a mean and a point beyond the limit, the variance is taken to be linear in the value, as that of a count is. */
function varianceAtLimit({ value, variance, work }: RunningMean, nearest: Spread): number {
  const share = value < 0 && nearest.value > 0 ? value / (value - nearest.value) : 1;
  return variance + share * (nearest.deviation ** 2 / work - variance);
}

/**
 * The standard error, widened for its own uncertainty. A chance or a shortage varies least in the runs that flatter it
 * most, so a constraint that seems to hold has at least the error that it would have at its limit, as in Wilson's (1927)
 * score test. A limit of exactly 0 can only be met by seeing no event.
 */
export function stderrOf(mean: RunningMean): number {
  const { value, variance, atLimit } = mean;
  if (mean.freedom === 0) return Infinity;
  const least = atLimit && (value < 0 || (value > 0 && variance === 0)) ? Math.sqrt(varianceAtLimit(mean, atLimit)) : 0;
  if (variance === 0) return least;
  const freedom = Math.min(MOST_FREEDOM, Math.ceil(freedomIn(mean)));
  WIDENINGS[freedom] ??= criticalValue(freedom) / Z95;
  return Math.max(least, Math.sqrt(variance) * WIDENINGS[freedom]);
}
