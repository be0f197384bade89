import { secondsIn, type TimeUnit, unitOfWord } from "../cells/units.ts";
import { readCounts } from "../columns/counts.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { MOST_ROWS } from "../table/limits.ts";
import type { Table } from "../table/table.ts";
import { uniformsOf } from "../uniforms.ts";
import type { Jobs } from "./sort-by-arrival.ts";

export const AVERAGE = /\b(avg|average|mean|aht)\b/;
/** Headers of a statistic of durations that is not their average. */
export const PERCENTILE = /\b(p\d\d+|median|percentile|max)\b/;
const ROWS_EXAMINED = 300;
/** In seconds. Traffic follows the hour of the day, so totals for longer spans than this hide its peaks. */
const LONGEST_SPAN = 7200;
/** With fewer rows, times may be evenly spaced and counts may only rise by chance. */
const FEWEST_ROWS = 6;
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
    gaps.length >= FEWEST_ROWS - 1 &&
    step !== 0 &&
    gaps.filter((gap) => Math.abs(gap / step - 1) < 0.01).length > 0.8 * gaps.length
  );
}

/** The unit of time for which a header gives a rate, as "calls per hour" and "rps" do. */
function unitOfRate({ words }: Column): TimeUnit | undefined {
  const [, word, letter] = /\bper (\w+)$|\b[rqt]p([sm])$/.exec(words) ?? [];
  return letter === "m" ? "min" : unitOfWord(word ?? letter ?? "");
}

/** The jobs of each row, whose span lasts `seconds`. A rate is taken over the span, and fractions of a job carry over. */
export function readTotals(table: Table, column: Column, seconds: number): Float64Array {
  if (seconds > LONGEST_SPAN) {
    table.warn(
      "coarse-arrivals",
      `A row stands for ${Math.round(seconds / secondsIn("h"))} hours, and its jobs were spread evenly over them. The busy ` +
        "hours then need more servers than this says: export the totals by the hour.",
    );
  }
  const per = unitOfRate(column);
  if (!per) return readCounts(table, column, "jobs");
  if (!(seconds > 0))
    refuse(
      `The column ${quote(column.name)} holds rates, so the rows need evenly spaced times. If those are plain numbers, ` +
        "give --arrival-unit.",
    );
  const { values } = readQuantities(table, column);
  checkNotNegative(table, column, values, "a rate");
  let sum = 0;
  return values.map((rate) => {
    const before = Math.round(sum);
    sum += (rate * seconds) / secondsIn(per);
    return Math.round(sum) - before;
  });
}

/** Warns of totals that seem to be something else: a running total, or beside a duration that is no average. */
function checkTotals(table: Table, counts: Float64Array, count: Column, duration: Column | undefined): void {
  const neverFalls = counts.every((jobs, row) => !(jobs < counts[row - 1]!));
  if (counts.length >= FEWEST_ROWS && neverFalls && counts[0]! < counts.at(-1)!) {
    table.warn(
      "counts-like-sums",
      `The numbers in ${quote(count.name)} only rise. If they are a running total, the load is overstated: add a ` +
        "column of their differences, and name it with --count-column.",
    );
  }
  if (duration && PERCENTILE.test(duration.words)) {
    table.warn(
      "percentile-as-average",
      `The durations in ${quote(duration.name)} were taken for averages, which the load depends on. If the log has ` +
        "those, name their column with --duration-column.",
    );
  }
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
  const per = unitOfRate(count);
  const meaning = per ? `jobs for each ${per} of the row's span` : "how many jobs the row stands for";
  table.use("count", count, `${meaning}; ${total} in all`);
  const arrive = step > 0 ? "arrive at random until the next row's time" : "arrive together";
  const take = isTotal ? "together" : "on average";
  table.warn(
    "log-of-totals",
    `Each row was read as the number of jobs in ${quote(count.name)}, which ${arrive} and take its duration ${take}. ` +
      "Totals hide bursts and long jobs, so the true need may be greater. If a row is one job, give --count-column none.",
  );
  checkTotals(table, counts, count, duration);
  return jobs;
}
