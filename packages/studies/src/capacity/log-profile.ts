import { type Log, secondsIn, type TimeUnit } from "@monro/data";
import type { CapacityResult } from "./capacity-contract.ts";
import { periodsOf } from "./periods.ts";
import { type Jobs, meanOf } from "./queue.ts";

const SPANS_PLOTTED = 96;
/** The times of a shorter log are given to the millisecond. */
const BRIEF_SECONDS = 120;

/** A time of the log as its reader would write it. */
export function labelOf({ origin, unit, arrivals }: Log, time: number): string {
  if (origin.kind === "number") return `${Number((origin.value + time).toPrecision(10))}${unit ? ` ${unit}` : ""}`;
  const written = new Date(Math.round(1000 * (origin.value + time * secondsIn(unit as TimeUnit)))).toISOString();
  const isBrief = arrivals.at(-1)! * secondsIn(unit as TimeUnit) < BRIEF_SECONDS;
  return written.slice(origin.kind === "date" ? 0 : 11, isBrief ? 23 : 19).replace("T", " ");
}

/** The log in figures. */
export function profileOf(log: Log): CapacityResult["log"] {
  const jobs = log.arrivals.length;
  const span = log.arrivals.at(-1)!;
  const meanDuration = meanOf(log.durations);
  const load = ((jobs - 1) / span) * meanDuration;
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
export function loadOverTime({ arrivals, durations }: Log): CapacityResult["load"] {
  const spans = Math.min(SPANS_PLOTTED, Math.ceil(arrivals.length / 4));
  const width = arrivals.at(-1)! / spans;
  const work = new Float64Array(spans);
  arrivals.forEach((time, job) => {
    work[Math.min(spans - 1, Math.floor(time / width))]! += durations[job]!;
  });
  return Array.from(work, (amount, span) => ({ at: span * width, load: amount / width }));
}

/** The period with the most work for its length, and its jobs. */
export function busiestPeriod(log: Log): {
  readonly period: Omit<CapacityResult["busiest"], "needs">;
  readonly jobs: Jobs;
} {
  const periods = periodsOf(log.arrivals.length).map(([from, to]) => {
    const jobs = { arrivals: log.arrivals.subarray(from, to), durations: log.durations.subarray(from, to) };
    const [start, end] = [jobs.arrivals[0]!, jobs.arrivals.at(-1)!];
    const meanDuration = meanOf(jobs.durations);
    // Jobs that all come at once keep servers busy for as long as one of them takes.
    const load = (meanDuration * (to - from)) / Math.max((log.arrivals[to] ?? end) - start, meanDuration) || 0;
    return { period: { from: labelOf(log, start), to: labelOf(log, end), jobs: to - from, load }, jobs };
  });
  return periods.reduce((most, next) => (next.period.load > most.period.load ? next : most));
}
