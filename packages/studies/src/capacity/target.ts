import { parseNumber, parseSpan, quote, refuse, secondsIn, type TimeUnit } from "@monro/data";
import { meanOf, percentileOf } from "./queue.ts";

const FORM = /^\s*(mean|average|median|p(\d+(?:\.\d+)?))\s*(?:<=|[=<])\s*(.*?)\s*$/i;

/** A limit on the time in the system. */
export interface Target {
  readonly statistic: string;
  /** The share of jobs that must keep within the limit; undefined for a limit on the mean. */
  readonly share: number | undefined;
  readonly limit: number;
}

/** Checks the text of `--target` at once. The target itself follows once the log's unit is known. */
export function parseTarget(given: string): (unit: string | null) => Target {
  const text = String(given);
  const [, name = "", percent, amount = ""] = FORM.exec(text) ?? [];
  const [plain, seconds] = [parseNumber(amount.replaceAll(",", ";"), "."), parseSpan(amount.replaceAll(",", ";"), ".")];
  if (Number.isNaN(plain) && Number.isNaN(seconds)) {
    refuse(`--target is ${quote(text)}. Write a statistic and a limit, such as p95=2, p99.9=500ms or mean=1.5.`);
  }
  const percentile = /^median$/i.test(name) ? 50 : percent === undefined ? undefined : Number(percent);
  if (percentile !== undefined && !(percentile > 0 && percentile <= 100)) {
    refuse(`--target is ${quote(text)}, but a percentile is above 0 and at most 100, such as p95 or p99.9.`);
  }
  if (plain <= 0 || seconds <= 0) {
    refuse(
      `No speed and no number of servers meets --target ${text}, since every job takes some time. Give a limit above 0.`,
    );
  }
  return (unit) => {
    if (Number.isNaN(plain) && !unit) refuse(`--target ${text} has a unit, but the log states none. Give --time-unit.`);
    const limit = Number.isNaN(plain) ? seconds / secondsIn(unit as TimeUnit) : plain;
    return percentile === undefined
      ? { statistic: "mean", share: undefined, limit }
      : { statistic: `p${percentile}`, share: percentile / 100, limit };
  };
}

/** The statistic that a target limits. It reorders `times`. */
export function statisticOf({ share }: Target, times: Float64Array): number {
  return share === undefined ? meanOf(times) : percentileOf(times, share);
}
