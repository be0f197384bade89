import { convert, isScaled, secondsIn, unitOfFlag, unitOfWord } from "../cells/units.ts";
import { readCounts } from "../columns/counts.ts";
import { dateOrderOf, holdsMoments } from "../columns/moments.ts";
import type { Log, LogOptions, TableFile } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { withTable } from "../table/open-table.ts";
import type { Table } from "../table/table.ts";
import { warnOfUnused } from "../table/unused-columns.ts";
import { durationsFromEnds, type Reading, readDurations } from "./durations.ts";
import { checkNotClock, checkNotEnds, checkNotGaps, checkOneDay, type Instants, readInstants } from "./instants.ts";
import { JobSteps } from "./job-steps.ts";
import { findLogColumns, isLogHeader } from "./log-columns.ts";
import { type Jobs, shuffle, sortByArrival } from "./sort-by-arrival.ts";
import { AVERAGE, expandTotals, isRegular, PERCENTILE, readTotals, stepOf } from "./totals.ts";
import { logConcerns } from "./unread-columns.ts";
import { readDays } from "./weekdays.ts";

function readArrivals({ table, columns, order, arrivalUnit }: Reading): Instants & { readonly weekday?: number } {
  const { arrival, timeOfDay, day, isFromEnd } = columns;
  const instants = readInstants(table, arrival, order, arrivalUnit);
  if (instants.kind === "time-of-day" && !day) checkOneDay(table, arrival, instants.values);
  if (instants.kind === "number") checkNotGaps(table, arrival, instants.values);
  if (instants.kind === "number" && !instants.unit) checkNotClock(table, arrival);
  const readAs = instants.readAs + (instants.kind === "number" && instants.unit ? `, in ${instants.unit}` : "");
  table.use(
    isFromEnd ? "end" : "arrival",
    arrival,
    isFromEnd ? `${readAs}; a job arrived its duration before` : readAs,
  );
  const times = timeOfDay && readInstants(table, timeOfDay, order);
  if (times && times.kind !== "time-of-day") table.refuseCell(timeOfDay, 0, "the column must hold times of day");
  if (times) table.use("time of day", timeOfDay, times.readAs);
  const days = day && readDays(table, day);
  if (days && instants.kind !== "time-of-day") table.refuseCell(arrival, 0, "the column must hold times of day");
  const seconds = times?.values ?? days?.seconds ?? [];
  for (let row = 0; row < seconds.length; row++) instants.values[row]! += seconds[row]!;
  return { ...instants, weekday: days?.weekday };
}

/** How many jobs each row stands for. A column that no flag named counts only if the rows look like totals. */
function readJobCounts({ table, columns }: Reading, times: Instants, isStated: boolean): Float64Array | undefined {
  const statistic = columns.durations.find(({ words }) => AVERAGE.test(words) || PERCENTILE.test(words));
  const step = columns.count ? stepOf(times.values) : 0;
  if (columns.count && (isStated || statistic || step > 0))
    return readTotals(table, columns.count, times.unit ? step * secondsIn(times.unit) : 0);
  if (!statistic || isStated) return undefined;
  const doubt = `The column ${quote(statistic.name)} seems to sum up the durations of several jobs`;
  const remedy = "Name the column of their number or rate with --count-column, or give --count-column none.";
  if (isRegular(times.values)) refuse(`${doubt}, and the rows are evenly spaced, as totals are. ${remedy}`);
  table.warn("averages-as-jobs", `${doubt}, but each row was read as one job. ${remedy}`);
  return undefined;
}

/** Reads the jobs in the order of the rows, with their arrivals still on the clock of `instants`. */
function readJobs(reading: Reading, instants: Instants, options: LogOptions): Jobs & Pick<Log, "unit" | "fromTotals"> {
  const { table, columns, timeUnit } = reading;
  const { durations: parts, end, size, count, isFromEnd } = columns;
  const counts = readJobCounts(reading, instants, options.countColumn !== undefined);
  const { values: durations, unit } =
    parts.length > 0 ? readDurations(reading, instants, counts) : durationsFromEnds(reading, end!, instants);
  if (!instants.unit && unit && !timeUnit) {
    const taken = `The column ${quote(columns.arrival.name)} states no unit, so it was read in ${unit}, like the durations`;
    table.warn("unit-assumed", `${taken}. If that is wrong, give --arrival-unit.`);
  }
  const toClock = instants.unit && unit ? secondsIn(unit) / secondsIn(instants.unit) : 1;
  const arrivals = isFromEnd
    ? instants.values.map((time, row) => time - (durations[row]! * toClock || 0))
    : instants.values;
  if (isFromEnd) {
    table.warn(
      "arrivals-from-ends",
      `Each job was taken to arrive its duration before ${quote(columns.arrival.name)}. Any wait before it started is ` +
        "not in the log, so the arrivals may look smoother than they were.",
    );
  } else if (!counts && !end && !options.arrivalColumn)
    checkNotEnds(table, columns.arrival, arrivals, durations, toClock);
  const sizes = size && readCounts(table, size, "servers");
  if (size) table.use("size", size, "how many servers the job holds at once");
  const rows = { arrivals, durations, sizes: sizes?.some((servers) => servers !== 1) ? sizes : undefined };
  if (!counts) return { ...rows, unit: unit ?? null };
  return { ...expandTotals(table, rows, counts, count!, parts[0]), unit: unit ?? null, fromTotals: true };
}

async function logOf(table: Table, options: LogOptions): Promise<Log> {
  const timeUnit = unitOfFlag("--time-unit", options.timeUnit);
  const arrivalUnit = unitOfFlag("--arrival-unit", options.arrivalUnit);
  const columns = findLogColumns(table, options);
  const { arrival, timeOfDay, day, durations: parts, start, end, count, size, units } = columns;
  const points = parts.length > 0 ? [arrival] : [arrival, start, end].filter((column) => column !== undefined);
  const scaled = [...parts, count].find((column) => column && isScaled(column.words));
  if (scaled)
    refuse(`The column ${quote(scaled.name)} counts in multiples of a unit. Multiply it out, and correct its header.`);
  const steps = new JobSteps(table);
  await table.load([...points, timeOfDay, day, ...parts, count, size, units], [], steps.isStep);

  const reading = { table, columns, order: dateOrderOf(table, points.filter(holdsMoments)), timeUnit, arrivalUnit };
  const instants = readArrivals(reading);
  const jobs = readJobs(reading, instants, options);
  steps.report();
  warnOfUnused(table, logConcerns(options, columns, instants.kind, !jobs.fromTotals && isRegular(instants.values)));

  // Rows in the order of their ends would put the shortest first among jobs that arrived together.
  if (columns.isFromEnd) shuffle(jobs);
  const { arrivals, durations, sizes } = sortByArrival(jobs);
  const unit = unitOfWord(jobs.unit ?? "");
  const first = arrivals[0]!;
  // Seconds since 1970 are held to about 1e-7, so what lies below a microsecond is rounding.
  const isRough = instants.kind === "date" && instants.unit === "s";
  for (let job = 0; job < arrivals.length; job++) {
    const since = arrivals[job]! - first;
    arrivals[job] = isRough ? Math.round(since * 1e6) / 1e6 : since;
  }
  const clock = instants.unit ?? unit;
  if (clock && unit) convert(arrivals, clock, unit);
  const originUnit = instants.kind === "number" ? unit : "s";
  const origin = instants.zero + (clock && originUnit ? (first * secondsIn(clock)) / secondsIn(originUnit) : first);
  return {
    arrivals,
    gaps: arrivals.subarray(1).map((time, job) => time - arrivals[job]!),
    durations,
    ...(sizes && { sizes }),
    ...(jobs.fromTotals && { fromTotals: true }),
    unit: jobs.unit,
    origin: {
      kind: instants.kind,
      value: origin,
      ...(instants.weekday !== undefined && { weekday: instants.weekday }),
    },
    ...(instants.isUtc && { isUtc: true }),
    source: table.describe(),
    warnings: table.warnings,
  };
}

/**
 * Reads a log of jobs: when each arrived, and how long it held a server.
 *
 * @example
 * const { gaps, durations } = await readLog("requests.csv");
 * // in a model: random.empirical(durations)
 */
export function readLog(file: TableFile, options: LogOptions = {}): Promise<Log> {
  return withTable(file, options, isLogHeader, (table) => logOf(table, options));
}
