import { convert, type TimeUnit } from "../cells/units.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import type { LifetimeSample } from "../contract.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";

/** The ages of a table, and the column to blame for a bad one. */
export interface Ages extends Omit<LifetimeSample, "count"> {
  readonly unit: TimeUnit | undefined;
  readonly column: Column;
}

/** Reads a further column of ages, in the unit of the first. */
export function readAgesIn(
  table: Table,
  role: string,
  column: Column,
  unit: TimeUnit | undefined,
  missing: number,
): Float64Array {
  const { values, unit: own, readAs } = readQuantities(table, column, missing);
  checkNotNegative(table, column, values, "an age");
  table.use(
    role,
    column,
    `${readAs}${own ? `, in ${own}` : ""}; an empty cell is ${missing === 0 ? "0" : "a unit that has not failed"}`,
  );
  return own && unit ? convert(values, own, unit) : values;
}

function checkIntervals(
  table: Table,
  column: Column,
  time: Float64Array,
  upper: Float64Array,
  events?: Uint8Array,
): void {
  for (let row = 0; row < table.rows; row++) {
    if (upper[row]! < time[row]!) table.refuseCell(column, row, `the unit was still working at ${time[row]}`);
    if (!events) continue;
    if (events[row] && upper[row] === Infinity) upper[row] = time[row]!;
    else if (!events[row] && upper[row] !== Infinity) {
      // Some tables end a running unit's row with the age at which it was last seen.
      time[row] = upper[row]!;
      upper[row] = Infinity;
    }
  }
}

/** An empty age, "1200+" or ">1200" is often a unit that still runs. Deleting such rows would shorten the lifetimes. */
function checkNoMarks(table: Table, column: Column): void {
  column.scan((cell, row) => {
    if (cell !== "" && !cell.startsWith(">") && !cell.endsWith("+")) return;
    table.refuseCell(
      column,
      row,
      "it must be a number. A unit that has not failed needs its age so far here, and an event column that says so",
    );
  });
}

/** Reads lifetimes that are given as ages. Without `events` or an upper end, every row is a failure. */
export function readAges(
  table: Table,
  columns: LifetimeColumns,
  events: Uint8Array | undefined,
  statedUnit?: TimeUnit,
): Ages {
  const column = columns.time!;
  if (column.kind === "date")
    table.refuseCell(column, 0, "an age is a number. Name dates with --install-column and --removal-column");
  if (!columns.upper) checkNoMarks(table, column);
  const { values: time, unit: own, readAs } = readQuantities(table, column, columns.upper ? 0 : undefined);
  checkNotNegative(table, column, time, "a lifetime");
  table.use("time", column, own ? `${readAs}, in ${own}` : readAs);
  const unit = statedUnit ?? own;
  if (own && unit) convert(time, own, unit);
  let upper: Float64Array;
  if (columns.upper) {
    upper = readAgesIn(table, "upper", columns.upper, unit, Infinity);
    checkIntervals(table, columns.upper, time, upper, events);
  } else upper = time.map((age, row) => (events?.[row] === 0 ? Infinity : age));
  const entry = columns.entry ? readAgesIn(table, "entry", columns.entry, unit, 0) : new Float64Array(table.rows);
  const running = new Uint8Array(table.rows).map((_, row) => Number(upper[row] === Infinity));
  return { time, upper, entry, running, unit, column };
}
