import type { DateOrder } from "../cells/dates.ts";
import { convert, SECONDS_PER_DAY, secondsIn, type TimeUnit, unitOfFlag } from "../cells/units.ts";
import { dateOrderOf, holdsMoments, readMoments } from "../columns/moments.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import type { Log, LogOptions, TableFile } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { type Table, withTable } from "../table/table.ts";
import { checkNotGaps, checkOneDay, type Instants, readInstants } from "./instants.ts";
import { findLogColumns, isLogHeader, type LogColumns } from "./log-columns.ts";
import { sortByArrival } from "./sort-by-arrival.ts";
import { unitFromEnds } from "./unit-from-ends.ts";

interface Durations {
  readonly values: Float64Array;
  readonly unit: TimeUnit | undefined;
}

/** What the steps of reading one log share. */
interface Reading {
  readonly table: Table;
  readonly columns: LogColumns;
  readonly order: DateOrder;
  readonly timeUnit: TimeUnit | undefined;
  readonly arrivalUnit: TimeUnit | undefined;
}

function readArrivals({ table, columns: { arrival, timeOfDay }, order, arrivalUnit }: Reading): Instants {
  const instants = readInstants(table, arrival, order, arrivalUnit);
  if (instants.kind === "time-of-day") checkOneDay(table, arrival, instants.values);
  if (instants.kind === "number") checkNotGaps(table, arrival, instants.values);
  table.use(
    "arrival",
    arrival,
    instants.readAs + (instants.kind === "number" && instants.unit ? `, in ${instants.unit}` : ""),
  );
  if (timeOfDay) {
    const { seconds, readAs } = readMoments(table, timeOfDay, order);
    for (let row = 0; row < table.rows; row++) instants.values[row]! += seconds[row]!;
    table.use("time of day", timeOfDay, readAs);
  }
  return instants;
}

/** The unit of durations that state none. Beside dates, it cannot be told. */
function unstatedUnit({ table, columns }: Reading, duration: Column, arrivals: Instants): TimeUnit | undefined {
  if (!arrivals.unit) return undefined;
  const doubt = `In ${quote(table.name)}, the column ${quote(duration.name)} states no unit`;
  if (!arrivals.isNumeric || (arrivals.kind === "date" && arrivals.unit !== "s")) {
    refuse(`${doubt}, and the arrivals are dates or times. Give --time-unit ms, s, min or h.`);
  }
  const taken = `so it was read in ${arrivals.unit}, like ${quote(columns.arrival.name)}`;
  table.warn("unit-assumed", `${doubt}, ${taken}. If that is wrong, give --time-unit.`);
  return arrivals.unit;
}

function readDurations(reading: Reading, duration: Column, arrivals: Instants): Durations {
  const { table, columns, order, timeUnit } = reading;
  const { values, unit: stated, unitInCells, readAs } = readQuantities(table, duration);
  checkNotNegative(table, duration, values, "a duration");
  if (stated && timeUnit && stated !== timeUnit && !unitInCells) {
    refuse(
      `--time-unit says that durations are in ${timeUnit}, but the header ${quote(duration.name)} says ${stated}. ` +
        `Leave out --time-unit, or correct the header. A target may carry its own unit, as in p95=2${timeUnit}.`,
    );
  }
  const unit =
    timeUnit ?? stated ?? unitFromEnds(columns, duration, order) ?? unstatedUnit(reading, duration, arrivals);
  if (
    columns.start &&
    !unitFromEnds(columns, duration, order) &&
    unitFromEnds({ ...columns, start: undefined }, duration, order)
  ) {
    const [end, start] = [columns.end!, columns.start].map(({ name }) => quote(name));
    table.warn(
      "waiting-included",
      `The durations in ${quote(duration.name)} run from the arrival, so they include waiting, and the need for ` +
        `capacity is overstated. For the time from ${start} on, give --end-column ${end}.`,
    );
  }
  table.use("duration", duration, unit ? `${readAs}, in ${unit}` : readAs);
  return { values: stated && unit ? convert(values, stated, unit) : values, unit };
}

function durationsFromEnds(reading: Reading, end: Column, arrivals: Instants): Durations {
  const { table, columns, order, timeUnit, arrivalUnit } = reading;
  const from = columns.start ?? columns.arrival;
  const starts = columns.start ? readInstants(table, columns.start, order, arrivalUnit) : arrivals;
  const ends = readInstants(table, end, order, arrivalUnit);
  const onSameDay = ends.kind === "time-of-day" && starts.kind === "date" && !starts.isNumeric;
  if (!onSameDay && (ends.kind !== starts.kind || (ends.unit ?? starts.unit) !== (starts.unit ?? ends.unit))) {
    table.refuseCell(end, 0, `the column ${quote(from.name)} holds ${quote(from.at(0))}. Write both alike`);
  }
  const values = ends.values.map(
    (value, row) => value - (onSameDay ? starts.values[row]! % SECONDS_PER_DAY : starts.values[row]!),
  );
  // A job that runs past midnight ends at a time of day long before its start.
  const wraps = ends.kind === "time-of-day";
  for (let row = 0; wraps && row < values.length; row++) {
    if (values[row]! < -SECONDS_PER_DAY / 2) values[row]! += SECONDS_PER_DAY;
  }
  const early = values.findIndex((value) => value < 0);
  if (early >= 0) table.refuseCell(end, early, `that is before ${quote(from.name)}. Correct it, or delete the row`);
  const clock = starts.unit ?? ends.unit;
  const unit = timeUnit ?? (starts.kind === "number" ? clock : "s");
  if (columns.start) table.use("start", columns.start, starts.readAs);
  table.use("end", end, `${ends.readAs}; a job's duration is this less ${quote(from.name)}`);
  const hasWaits = table.columns.some(({ words }) => /\bwait/.test(words));
  if (!columns.start && (hasWaits || !/start|begin/.test(from.words))) {
    const taken = `Durations were taken as ${quote(end.name)} less ${quote(from.name)}`;
    table.warn("waiting-included", `${taken}. If jobs waited in that time, the need for capacity is overstated.`);
  }
  return { values: clock && unit ? convert(values, clock, unit) : values, unit };
}

async function logOf(table: Table, options: LogOptions): Promise<Log> {
  const timeUnit = unitOfFlag("--time-unit", options.timeUnit);
  const arrivalUnit = unitOfFlag("--arrival-unit", options.arrivalUnit);
  const columns = findLogColumns(table, options);
  const { arrival, timeOfDay, duration, start, end } = columns;
  const points = duration ? [arrival] : [arrival, start, end].filter((column) => column !== undefined);
  await table.load([...points, timeOfDay, duration]);

  const reading = { table, columns, order: dateOrderOf(table, points.filter(holdsMoments)), timeUnit, arrivalUnit };
  const instants = readArrivals(reading);
  const { values, unit } = duration
    ? readDurations(reading, duration, instants)
    : durationsFromEnds(reading, end!, instants);
  if (!instants.unit && unit && !timeUnit) {
    const taken = `The column ${quote(arrival.name)} states no unit, so it was read in ${unit}, like the durations`;
    table.warn("unit-assumed", `${taken}. If that is wrong, give --arrival-unit.`);
  }

  const { arrivals, durations } = sortByArrival(instants.values, values);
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
    unit: unit ?? null,
    origin: { kind: instants.kind, value: origin },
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
