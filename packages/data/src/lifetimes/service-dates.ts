import { type DateOrder, parseMoment } from "../cells/dates.ts";
import { isMissing } from "../cells/kinds.ts";
import { secondsIn } from "../cells/units.ts";
import { epochOf } from "../columns/epochs.ts";
import { holdsMoments, readMoments } from "../columns/moments.ts";
import { readQuantities } from "../columns/quantities.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { codeOf, eventWordOf } from "./event-words.ts";

/** What databases and people write for a date that has not come. */
const NO_DATE_YET =
  /^(0000-00-00|(9999|2999|2099)-12-31|(31[./]12[./]|12\/31\/)(9999|2999|2099)|present$|ongoing$|current$)/i;

/** A column of dates in a unit's life. */
export interface ServiceDates {
  /** Seconds since 1970; NaN where there is no date. */
  readonly seconds: Float64Array;
  readonly inYears: boolean;
}

const isYear = (value: number): boolean => value >= 1800 && value <= 2200;
const startOfYear = (year: number): number => (year - 1970) * secondsIn("y");

/** Whether a cell stands for a date that has not come. */
export function lacksDate(cell: string): boolean {
  return (
    isMissing(cell) || NO_DATE_YET.test(cell) || (/^\p{L}/u.test(cell) && eventWordOf(codeOf(cell), []) === "running")
  );
}

/** Reads dates that are written out, or given as years, epoch times or a spreadsheet's day numbers. */
export function readServiceDates(
  table: Table,
  role: string,
  column: Column,
  order: DateOrder,
  mayLack: boolean,
): ServiceDates {
  const lacking = mayLack ? "; an empty cell is no date" : "";
  const kind = column.kind === "missing" || column.kind === "text" ? column.kindOfAll() : column.kind;
  if (kind !== "number" || (column.kind === "number" && holdsMoments(column))) {
    const { seconds, readAs } = readMoments(table, column, order, (cell) => mayLack && lacksDate(cell));
    table.use(role, column, readAs + lacking);
    return { seconds, inYears: false };
  }
  const { values } = readQuantities(table, column, mayLack ? Number.NaN : undefined);
  const epoch = epochOf(values);
  if (epoch) {
    table.use(role, column, epoch.words + lacking);
    return { seconds: values.map((value) => epoch.zero + value * secondsIn(epoch.unit)), inYears: false };
  }
  const odd = values.findIndex((value) => !Number.isNaN(value) && !isYear(value));
  if (odd >= 0) table.refuseCell(column, odd, "it must be a date or a year. For ages, use --time-column");
  table.use(role, column, `years${lacking}`);
  return { seconds: values.map(startOfYear), inYears: true };
}

/** The date of `--as-of`, in seconds since 1970. Its day and month are never taken from the table's order. */
export function parseAsOf(given: string, inYears: boolean, statedOrder: DateOrder | undefined): number {
  const text = given.trim();
  if (inYears && isYear(Number(text))) return startOfYear(Number(text));
  const orders: DateOrder[] = statedOrder ? [statedOrder] : text.includes(".") ? ["dmy"] : ["dmy", "mdy"];
  const moments = orders
    .flatMap((order) => parseMoment(text, order) ?? [])
    .filter(({ kind }) => kind !== "time-of-day");
  const readings = new Set(moments.map(({ seconds }) => seconds));
  if (readings.size === 1) return moments[0]!.seconds;
  const problem = readings.size === 0 ? "not a date" : "ambiguous";
  return refuse(`--as-of is ${quote(given)}, which is ${problem}. Write it as year-month-day, such as 2024-12-31.`);
}
