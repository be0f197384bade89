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
  /** The least that one event has added to the sum of this number, at any point; 0 until one has been seen. */
  readonly grain: number;
}

export const UNMEASURED: RunningMean = { value: 0, work: 0, variance: 0, fourth: 0, freedom: 0, grain: 0 };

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
    grain: 0,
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
    grain: earlier.grain,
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
    grain: left.grain,
  };
}

/** The mean with another work or grain. Millions are made, and a spread would take ten times as long. */
export function revised(mean: RunningMean, work: number, grain = mean.grain): RunningMean {
  return { value: mean.value, work, variance: mean.variance, fourth: mean.fourth, freedom: mean.freedom, grain };
}

/** Satterthwaite's degrees of freedom, which fall to 2 when one part carries the variance. */
export function freedomIn({ variance, fourth, freedom }: RunningMean): number {
  return fourth > 0 && variance > 0 ? Math.min(freedom, (2 * variance ** 2) / fourth) : freedom;
}

/** Student's widening of a standard error, by whole degrees of freedom. Beyond the last it is under 1%. */
const WIDENINGS: number[] = [];
const MOST_FREEDOM = 150;

/** The size of the events behind a variance, where they are few. It is more than that where they are many. */
export function grainIn({ variance, fourth, work }: RunningMean): number {
  return fourth > 0 && variance > 0 ? work * Math.sqrt(fourth / variance) : Infinity;
}

/** With no event seen, up to 3 may be expected (the rule of three). This standard error puts 95% at that. */
const UNSEEN_EVENTS = 3 / SAFETY;

/** A paired difference that has been 0 in every run may only have had too few runs for an event to part the two. */
export function withUnseenEvents(difference: RunningMean, grain: number): RunningMean {
  const { value, work, variance, freedom } = difference;
  if (value !== 0 || variance > 0) return difference;
  return { value, work, variance: ((UNSEEN_EVENTS * grain) / work) ** 2, fourth: 0, freedom, grain };
}

/** The standard error, widened for its own uncertainty. A limit of exactly 0 can only be met by seeing no event. */
export function stderrOf(mean: RunningMean): number {
  if (mean.freedom === 0) return Infinity;
  if (mean.variance === 0) return mean.value === 0 ? 0 : (UNSEEN_EVENTS * mean.grain) / mean.work;
  const freedom = Math.min(MOST_FREEDOM, Math.ceil(freedomIn(mean)));
  WIDENINGS[freedom] ??= criticalValue(freedom) / Z95;
  return Math.sqrt(mean.variance) * WIDENINGS[freedom];
}
