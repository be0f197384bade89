import { secondsIn, type TimeUnit } from "@monro/data";
import type { CapacityResult } from "./capacity-contract.ts";
import { periodsOf } from "./periods.ts";
import type { Jobs } from "./replay.ts";
import { meanOf } from "./statistics.ts";
import type { Traffic } from "./traffic.ts";

const SPANS_PLOTTED = 96;
/** The times of a shorter log are given to the millisecond. */
const BRIEF_SECONDS = 120;

export const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** The time for which each job keeps a server busy, over all the servers that it holds. */
function workOf({ durations, sizes }: Jobs): Float64Array {
  return sizes ? durations.map((duration, job) => duration * sizes[job]!) : durations;
}

/** A time of the log as its reader would write it. */
export function labelOf({ origin, unit, arrivals }: Traffic, time: number): string {
  if (origin.kind === "number") return `${Number((origin.value + time).toPrecision(10))}${unit ? ` ${unit}` : ""}`;
  const [milliseconds, last] = [time, arrivals.at(-1)!].map((at) =>
    Math.round(1000 * (origin.value + at * secondsIn(unit as TimeUnit))),
  );
  const isBrief = arrivals.at(-1)! * secondsIn(unit as TimeUnit) < BRIEF_SECONDS;
  const written = new Date(milliseconds!)
    .toISOString()
    .slice(origin.kind === "date" ? 0 : 11, isBrief ? 23 : 19)
    .replace("T", " ");
  const [day, lastDay] = [milliseconds!, last!].map((at) => Math.floor(at / 1000 / secondsIn("d")));
  if (origin.weekday !== undefined) return `${WEEKDAYS.at((origin.weekday + day!) % 7)} ${written}`;
  return origin.kind === "time-of-day" && lastDay! > 0 ? `day ${day! + 1}, ${written}` : written;
}

/** The log in figures. */
export function profileOf(log: Traffic): CapacityResult["log"] {
  const jobs = log.arrivals.length;
  const span = log.arrivals.at(-1)!;
  const meanDuration = meanOf(log.durations);
  const load = ((jobs - 1) / span) * meanOf(workOf(log));
  return {
    jobs,
    from: labelOf(log, 0),
    to: labelOf(log, span),
    span,
    meanDuration,
    load,
    periods: periodsOf(jobs).length,
  };
}

/** The work that arrives in each of some equal spans, per unit of time. */
export function loadOverTime(log: Traffic): CapacityResult["load"] {
  const [arrivals, amounts] = [log.arrivals, workOf(log)];
  const spans = Math.min(SPANS_PLOTTED, Math.ceil(arrivals.length / 4));
  const width = arrivals.at(-1)! / spans;
  const work = new Float64Array(spans);
  arrivals.forEach((time, job) => {
    work[Math.min(spans - 1, Math.floor(time / width))]! += amounts[job]!;
  });
  return Array.from(work, (amount, span) => ({ at: span * width, load: amount / width }));
}

/** The period with the most work for its length, and its jobs. */
export function busiestPeriod(log: Traffic): {
  readonly period: Omit<CapacityResult["busiest"], "needs">;
  readonly jobs: Jobs;
} {
  const periods = periodsOf(log.arrivals.length).map(([from, to]) => {
    const [arrivals, durations, sizes, patience] = [log.arrivals, log.durations, log.sizes, log.patience].map((all) =>
      all?.subarray(from, to),
    );
    const jobs = { arrivals: arrivals!, durations: durations!, sizes, patience };
    const [start, end] = [jobs.arrivals[0]!, jobs.arrivals.at(-1)!];
    const meanDuration = meanOf(jobs.durations);
    // Jobs that all come at once keep servers busy for as long as one of them takes.
    const load = (meanOf(workOf(jobs)) * (to - from)) / Math.max((log.arrivals[to] ?? end) - start, meanDuration) || 0;
    return { period: { from: labelOf(log, start), to: labelOf(log, end), jobs: to - from, load }, jobs };
  });
  return periods.reduce((most, next) => (next.period.load > most.period.load ? next : most));
}
