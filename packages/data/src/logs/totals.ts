import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { MOST_ROWS } from "../table/limits.ts";
import type { Table } from "../table/table.ts";
import { uniformsOf } from "../uniforms.ts";
import type { Jobs } from "./sort-by-arrival.ts";

export const AVERAGE = /\b(avg|average|mean|aht)\b/;
const ROWS_EXAMINED = 300;
const TOTAL = /\b(total|sum)\b/;

/** The length of the spans that a log's rows stand for: the step between half or more of its times. Else 0. */
export function stepOf(times: Float64Array): number {
  const sorted = times.toSorted();
  const gaps = sorted
    .subarray(1)
    .map((time, row) => time - sorted[row]!)
    .filter((gap) => gap > 0);
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  return gaps.length > 0 && gaps.filter((gap) => gap < 1.001 * least).length >= gaps.length / 2 ? least : 0;
}

/** Whether a log's first times follow each other like the ticks of a clock, as no real jobs do. */
export function isRegular(times: Float64Array): boolean {
  const gaps = times.subarray(1, ROWS_EXAMINED).map((time, row) => time - times[row]!);
  const step = gaps.toSorted()[gaps.length >> 1]!;
  return (
    gaps.length >= 10 && step !== 0 && gaps.filter((gap) => Math.abs(gap / step - 1) < 0.01).length > 0.8 * gaps.length
  );
}

/**
 * Makes each row as many jobs as it counts. They arrive at random within the row's span, as those of a Poisson process
 * do given their number. The draws are the same on every reading.
 */
export function expandTotals(table: Table, rows: Jobs, counts: Float64Array, count: Column, duration?: Column): Jobs {
  const total = counts.reduce((sum, jobs) => sum + jobs, 0);
  if (total === 0) refuse(`The column ${quote(count.name)} of ${quote(table.name)} counts no job.`);
  if (total > MOST_ROWS)
    refuse(
      `${quote(table.name)} counts more than the limit of ${MOST_ROWS / 1e6} million jobs. Take a shorter period.`,
    );
  const step = stepOf(rows.arrivals);
  const isTotal = duration !== undefined && TOTAL.test(duration.words) && !AVERAGE.test(duration.words);
  const uniform = uniformsOf(1, 0);
  const jobs = {
    arrivals: new Float64Array(total),
    durations: new Float64Array(total),
    sizes: rows.sizes && new Float64Array(total),
  };
  let job = 0;
  counts.forEach((many, row) => {
    jobs.durations.fill(rows.durations[row]! / (isTotal ? many : 1), job, job + many);
    jobs.sizes?.fill(rows.sizes![row]!, job, job + many);
    for (const last = job + many; job < last; job++) jobs.arrivals[job] = rows.arrivals[row]! + step * uniform();
  });
  table.use("count", count, `how many jobs the row stands for; ${total} in all`);
  const arrive = step > 0 ? "arrive at random until the next row's time" : "arrive together";
  const take = isTotal ? "together" : "on average";
  table.warn(
    "log-of-totals",
    `Each row was read as the number of jobs in ${quote(count.name)}, which ${arrive} and take its duration ${take}. ` +
      "Totals hide bursts and long jobs, so the true need may be greater. If a row is one job, give --count-column none.",
  );
  return jobs;
}
