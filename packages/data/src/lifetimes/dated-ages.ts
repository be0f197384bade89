import { secondsIn, type TimeUnit } from "../cells/units.ts";
import { dateOrderOf } from "../columns/moments.ts";
import { quote } from "../refusal.ts";
import type { Table } from "../table/table.ts";
import { type Ages, readAgesIn } from "./ages.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { FAILURE_DATE } from "./lifetime-roles.ts";
import { parseAsOf, readServiceDates } from "./service-dates.ts";

/** Reads lifetimes from dates of installation and removal. Without `events`, every removal is a failure. */
export function readDatedAges(
  table: Table,
  columns: LifetimeColumns,
  events: Uint8Array | undefined,
  statedUnit: TimeUnit | undefined,
  asOfText: string | undefined,
): Ages {
  const [install, removal] = [columns.install!, columns.removal!];
  const entryDates = columns.entry?.kind === "date" ? columns.entry : undefined;
  const order = dateOrderOf(table, entryDates ? [install, removal, entryDates] : [install, removal]);
  const { seconds: installed, inYears } = readServiceDates(table, "install", install, order, false);
  const removed = readServiceDates(table, "removal", removal, order, true).seconds;
  const asOf =
    asOfText === undefined
      ? undefined
      : parseAsOf(String(asOfText), inYears, table.options.dateOrder ? order : undefined);
  const unit = statedUnit ?? (inYears ? "y" : "d");
  const ageAt = (date: number, row: number): number => (date - installed[row]!) / secondsIn(unit);

  const time = new Float64Array(table.rows);
  const upper = new Float64Array(table.rows);
  const running = new Uint8Array(table.rows);
  const afterAsOf = `that is after --as-of ${asOfText}. Correct it, or give a later date`;
  for (let row = 0; row < table.rows; row++) {
    const isRemoved = !Number.isNaN(removed[row]);
    const failed = events ? events[row] === 1 : isRemoved;
    if (failed && !isRemoved) table.refuseCell(removal, row, "the unit failed, so it needs a date");
    const end = isRemoved ? removed[row]! : asOf;
    if (end === undefined) {
      table.refuseCell(
        removal,
        row,
        "the age of a unit in service needs an end. Give the records' date with --as-of, such as --as-of 2024-12-31",
      );
    }
    if (asOf !== undefined && installed[row]! > asOf) table.refuseCell(install, row, afterAsOf);
    // A failure in the course of the last day is not after it.
    if (asOf !== undefined && end >= asOf + secondsIn("d")) table.refuseCell(removal, row, afterAsOf);
    if (end < installed[row]!)
      table.refuseCell(removal, row, `that is before the installation, ${quote(install.at(row))}`);
    time[row] = ageAt(end, row);
    upper[row] = failed ? time[row]! : Infinity;
    running[row] = Number(!failed && (asOf === undefined || end >= asOf));
  }
  if (!events && !FAILURE_DATE.test(removal.words)) {
    const taken = `Every date in ${quote(removal.name)} was read as a failure`;
    table.warn(
      "removals-as-failures",
      `${taken}. If some units were removed while working, say which with --event-column.`,
    );
  }

  let entry: Float64Array = new Float64Array(table.rows);
  if (entryDates) {
    entry = readServiceDates(table, "entry", entryDates, order, true).seconds.map((date, row) =>
      Math.max(0, ageAt(date, row) || 0),
    );
  } else if (columns.entry) entry = readAgesIn(table, "entry", columns.entry, unit, 0);
  return { time, upper, entry, running, unit, column: removal };
}
