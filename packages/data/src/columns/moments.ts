import { CENTURY_PIVOT, type DateOrder, type Moment, parseMoment } from "../cells/dates.ts";
import { isMissing } from "../cells/kinds.ts";
import { choose, quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

const ORDERS: Readonly<Record<string, DateOrder>> = { dmy: "dmy", mdy: "mdy", ymd: "ymd" };
const ORDER_WORDS = { dmy: "day first", mdy: "month first", ymd: "year first" };
/** A date whose meaning depends on the order, with its separator and last part. */
const NUMERIC_DATE = /(?<![\d:./-])\d\d?([-/.]) ?\d\d?\1 ?(\d{4}|\d\d)(?!\d)/;

/** A column of points in time. */
export interface Moments {
  /** In seconds; NaN where a cell is empty. */
  readonly seconds: Float64Array;
  readonly kind: Moment["kind"];
  readonly readAs: string;
}

/** Whether a column holds dates or times, be they written as digits alone: 20240131. */
export function holdsMoments({ kind, sample }: Column): boolean {
  if (kind !== "number") return kind === "date" || kind === "clock";
  return sample.every((cell) => isMissing(cell) || parseMoment(cell, "ymd") !== undefined);
}

/** The orders that a date may be in. With points it is the day that comes first, wherever points are used. */
function possibleOrders([, separator, last]: RegExpExecArray): DateOrder[] {
  if (separator === ".") return ["dmy"];
  return separator === "-" && last!.length === 2 ? ["dmy", "mdy", "ymd"] : ["dmy", "mdy"];
}

/** The one order of day and month that fits all the dates in some columns. Refuses to guess. */
export function dateOrderOf(table: Table, columns: readonly Column[]): DateOrder {
  if (table.options.dateOrder !== undefined) return choose("--date-order", table.options.dateOrder, ORDERS);
  let orders: DateOrder[] | undefined;
  let doubt: string | undefined;
  for (const column of columns) {
    column.scan((cell, row) => {
      if (orders?.length === 1) return true;
      const date = cell[4] === "-" && cell[7] === "-" ? null : NUMERIC_DATE.exec(cell);
      if (!date) return false;
      orders ??= possibleOrders(date);
      const readings = orders.map((order) => parseMoment(cell, order)?.seconds);
      // A cell that fits no order says nothing here; it is refused when its column is read.
      if (readings.some((seconds) => seconds !== undefined))
        orders = orders.filter((_, at) => readings[at] !== undefined);
      if (new Set(readings).size > 1) doubt ??= `${table.placeOf(row)}, column ${quote(column.name)}: ${quote(cell)}`;
      return false;
    });
  }
  if (orders && orders.length > 1 && doubt) {
    refuse(
      `${quote(table.name)}, ${doubt} is ambiguous: it may be ${orders.map((order) => ORDER_WORDS[order]).join(" or ")}, ` +
        `and no other date settles it. Give ${orders.map((order) => `--date-order ${order}`).join(" or ")}.`,
    );
  }
  return orders?.[0] ?? "dmy";
}

function describe(kind: Moment["kind"], example: string, order: DateOrder): string {
  if (kind === "time-of-day") return "times of day";
  const date = NUMERIC_DATE.exec(example);
  const century = date?.[2]?.length === 2 ? `, in the years 19${CENTURY_PIVOT} to 20${CENTURY_PIVOT - 1}` : "";
  return `dates${kind === "zoned" ? " with a time zone" : ""}${date ? `, ${ORDER_WORDS[order]}${century}` : ""}`;
}

/** Reads a column of dates or times. `mayLack` tells the cells that may stand for no date. */
export function readMoments(
  table: Table,
  column: Column,
  order: DateOrder,
  mayLack: (cell: string) => boolean = () => false,
): Moments {
  const seconds = new Float64Array(table.rows);
  let first: { kind: Moment["kind"]; cell: string; row: number } | undefined;
  column.scan((cell, row) => {
    if (mayLack(cell)) {
      seconds[row] = Number.NaN;
      return;
    }
    const moment = parseMoment(cell, order);
    if (!moment) {
      const how = NUMERIC_DATE.test(cell)
        ? ` that exists, read ${ORDER_WORDS[order]} (see --date-order)`
        : ", such as 2024-12-31 14:30:00";
      table.refuseCell(column, row, `it must be a date${how}. Correct it, or leave out such rows with --where`);
    }
    first ??= { kind: moment.kind, cell, row };
    if (moment.kind !== first.kind) {
      const part = [moment.kind, first.kind].includes("time-of-day") ? "a date" : "a time zone";
      const other = `${table.placeOf(first.row)} holds ${quote(first.cell)}`;
      table.refuseCell(column, row, `${other}, and only one of them has ${part}. Write all alike`);
    }
    seconds[row] = moment.seconds;
  });
  const kind = first?.kind ?? "local";
  return { seconds, kind, readAs: describe(kind, first?.cell ?? "", order) };
}
