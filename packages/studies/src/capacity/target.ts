import { quote, refuse } from "@monro/data";
import { parseTimeAmount } from "../from-data/time-amount.ts";
import type { Replay } from "./replay.ts";
import { meanOf, percentileOf, rankedOf } from "./statistics.ts";

const FORM = /^\s*(mean|average|median|p(\d+(?:\.\d+)?))\s*(?:<=|[=<])\s*(.*?)\s*$/i;
/** Rounded logs often meet a round target exactly. */
const ROUNDING = 1e-9;

/** A limit on the time in the system, or on waiting alone. */
export interface Target {
  readonly flag: "--target" | "--wait-target";
  readonly statistic: string;
  /** The share of jobs that must keep within the limit; undefined for a limit on the mean. */
  readonly share: number | undefined;
  readonly limit: number;
  /** Whether a percentile is the time of one job, so that the limit is on a count of jobs. Else it is interpolated. */
  readonly isCounted: boolean;
}

export const limitsWait = (target: Target | undefined): boolean => target?.flag === "--wait-target";

/** The flag as it would be typed, in the log's unit. */
export const targetText = ({ flag, statistic, limit }: Target): string => `${flag} ${statistic}=${limit}`;

/** Checks the text of a target at once. The target itself follows once the log's unit is known. */
export function parseTarget(flag: Target["flag"], given: string, isCounted: boolean): (unit: string | null) => Target {
  const text = String(given);
  const [, name = "", percent, amount = ""] = FORM.exec(text) ?? [];
  const examples = flag === "--target" ? "p95=2, p99.9=500ms or mean=1.5" : "p80=20s, for 80% within 20 s, or mean=30s";
  const limitIn =
    parseTimeAmount(amount, `${flag} ${text}`) ??
    refuse(`${flag} is ${quote(text)}. Write a statistic and a limit, such as ${examples}.`);
  const percentile = /^median$/i.test(name) ? 50 : percent === undefined ? undefined : Number(percent);
  if (percentile !== undefined && !(percentile > 0 && percentile <= 100)) {
    refuse(`${flag} is ${quote(text)}, but a percentile is above 0 and at most 100, such as p95 or p99.9.`);
  }
  if (limitIn("s") < 0 || (limitIn("s") === 0 && flag === "--target")) {
    refuse(
      `No speed and no number of servers meets ${flag} ${text}, since every job takes some time. Give a limit above 0.`,
    );
  }
  const [statistic, share] = percentile === undefined ? ["mean"] : [`p${percentile}`, percentile / 100];
  return (unit) => ({ flag, statistic, share, limit: limitIn(unit), isCounted });
}

/** The longest time that is within a target's limit, with room for rounding. */
export function toleratedBy(target: Target): number {
  return target.limit * (1 + ROUNDING) + (limitsWait(target) ? ROUNDING : 0);
}

export const isWithin = (target: Target, time: number): boolean => time <= toleratedBy(target);

/** The time of a job that a target limits. One that gave up is beyond any percentile, and adds its wait to a mean. */
export function timeOf(target: Target | undefined, replay: Replay, job: number, speed = 1): number {
  if (replay.gaveUp(job)) return target?.share === undefined ? replay.waitOf(job) : Infinity;
  return replay.waitOf(job) + (limitsWait(target) ? 0 : replay.jobs.durations[job]! / speed);
}

/** The statistic that a target limits, or another percentile taken in the same way. It reorders `times`. */
export function statisticOf(target: Target, times: Float64Array, share = target.share): number {
  return share === undefined ? meanOf(times) : (target.isCounted ? rankedOf : percentileOf)(times, share);
}
