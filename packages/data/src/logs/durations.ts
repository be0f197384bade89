import type { DateOrder } from "../cells/dates.ts";
import { convert, SECONDS_PER_DAY, type TimeUnit, unitOfWord } from "../cells/units.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import { readRowUnits } from "../columns/row-units.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { type Instants, readInstants } from "./instants.ts";
import type { LogColumns } from "./log-columns.ts";
import { unitFromEnds } from "./unit-from-ends.ts";

export interface Durations {
  readonly values: Float64Array;
  readonly unit: TimeUnit | undefined;
}

/** What the steps of reading one log share. */
export interface Reading {
  readonly table: Table;
  readonly columns: LogColumns;
  readonly order: DateOrder;
  readonly timeUnit: TimeUnit | undefined;
  readonly arrivalUnit: TimeUnit | undefined;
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

/** Reads the columns of durations, and adds them up. A row that `counts` no job may have none. */
export function readDurations(reading: Reading, arrivals: Instants, counts?: Float64Array): Durations {
  const { table, columns, order, timeUnit } = reading;
  const [duration, ...added] = columns.durations as [Column, ...Column[]];
  const { values, unit: own, unitInCells, readAs } = readQuantities(table, duration, counts && Number.NaN);
  const lacking = counts?.findIndex((jobs, row) => jobs > 0 && Number.isNaN(values[row])) ?? -1;
  if (lacking >= 0) table.refuseCell(duration, lacking, "the row counts some jobs, so it needs their duration");
  checkNotNegative(table, duration, values, "a duration");
  const rowUnits = columns.units && !own ? readRowUnits(table, columns.units) : undefined;
  rowUnits?.apply(values);
  const stated = own ?? unitOfWord(rowUnits?.unit ?? "");
  if (stated && timeUnit && stated !== timeUnit && !unitInCells && !rowUnits) {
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
  if (stated && unit) convert(values, stated, unit);
  for (const column of added) {
    const more = readQuantities(table, column, 0);
    checkNotNegative(table, column, more.values, "a duration");
    if (more.unit && !unit)
      refuse(`${quote(column.name)} states a unit and ${quote(duration.name)} none. Give --time-unit.`);
    if (!more.unit) rowUnits?.apply(more.values);
    const from = more.unit ?? (unitInCells ? timeUnit : stated) ?? (unitInCells ? undefined : unit);
    if (unit && !from) refuse(`The column ${quote(column.name)} states no unit. Give --time-unit.`);
    if (from) convert(more.values, from, unit!);
    for (let row = 0; row < values.length; row++) values[row]! += more.values[row]!;
    table.use("duration", column, `${more.readAs}${from ? `, in ${from}` : ""}, added; an empty cell is 0`);
  }
  return { values, unit };
}

/** Takes each duration as the time from the start, or the arrival, to the end. */
export function durationsFromEnds(reading: Reading, end: Column, arrivals: Instants): Durations {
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
  if (early >= 0)
    table.refuseCell(end, early, `that is before ${quote(from.name)}. Correct it, or leave out such rows with --where`);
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
