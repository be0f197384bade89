import type { DateOrder } from "../cells/dates.ts";
import { secondsIn, type TimeUnit } from "../cells/units.ts";
import { dateOrderOf } from "../columns/moments.ts";
import { quote } from "../refusal.ts";
import type { Table } from "../table/table.ts";
import { type Ages, readAgesIn } from "./ages.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { FAILURE_DATE } from "./lifetime-roles.ts";
import { parseAsOf, readServiceDates } from "./service-dates.ts";

const NEEDS_AS_OF = "the age of a unit in service needs an end. Give the date of the records, as in --as-of 2024-12-31";

/** When each unit's life ended or was last seen, and whether it failed then. NaN stands for a unit in service. */
function readEnds(
  table: Table,
  { removal, retirement }: LifetimeColumns,
  order: DateOrder,
  events: Uint8Array | undefined,
): { ends: Float64Array; failed: Uint8Array } {
  const { seconds } = readServiceDates(table, "removal", removal!, order, true);
  const failed = events ?? Uint8Array.from(seconds, (date) => Number(!Number.isNaN(date)));
  if (!events && !FAILURE_DATE.test(removal!.words)) {
    const taken = `Every date in ${quote(removal!.name)} was read as a failure`;
    table.warn(
      "removals-as-failures",
      `${taken}. If some units were removed while working, say which with --event-column.`,
    );
  }
  if (!retirement) return { ends: seconds, failed };
  const retired = readServiceDates(table, "removal while working", retirement, order, true).seconds;
  return { ends: seconds.map((date, row) => (Number.isNaN(date) ? retired[row]! : date)), failed };
}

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
  const dated = [install, removal, columns.retirement, entryDates].filter((column) => column !== undefined);
  const order = dateOrderOf(table, dated);
  const { seconds: installed, inYears } = readServiceDates(table, "install", install, order, false);
  const { ends, failed } = readEnds(table, columns, order, events);
  const statedOrder = table.options.dateOrder === undefined ? undefined : order;
  const asOf = asOfText === undefined ? Number.NaN : parseAsOf(String(asOfText), inYears, statedOrder);
  const unit = statedUnit ?? (inYears ? "y" : "d");
  const ageAt = (date: number, row: number): number => (date - installed[row]!) / secondsIn(unit);

  const afterAsOf = `that is after --as-of ${asOfText}. Correct it, or give a later date`;
  const time = ends.map((end, row) => {
    if (installed[row]! > asOf) table.refuseCell(install, row, afterAsOf);
    if (Number.isNaN(end)) {
      if (failed[row]) table.refuseCell(removal, row, "the unit failed, so it needs a date");
      if (Number.isNaN(asOf)) table.refuseCell(removal, row, NEEDS_AS_OF);
      return ageAt(asOf, row);
    }
    const column = failed[row] ? removal : (columns.retirement ?? removal);
    // A failure in the course of the last day is not after it.
    if (end >= asOf + secondsIn("d")) table.refuseCell(column, row, afterAsOf);
    if (end < installed[row]!)
      table.refuseCell(column, row, `that is before the installation, ${quote(install.at(row))}`);
    return ageAt(end, row);
  });
  const upper = time.map((age, row) => (failed[row] ? age : Infinity));
  const lastDay = Number.isNaN(asOf) ? ends.reduce((latest, end) => Math.max(latest, end)) : asOf;
  const running = failed.map((hasFailed, row) => Number(!hasFailed && !(ends[row]! < lastDay)));

  let entry: Float64Array = new Float64Array(table.rows);
  if (entryDates) {
    const { seconds } = readServiceDates(table, "entry", entryDates, order, true);
    entry = seconds.map((date, row) => Math.max(0, ageAt(date, row) || 0));
  } else if (columns.entry) entry = readAgesIn(table, "entry", columns.entry, unit, 0);
  return { time, upper, entry, running, unit, column: removal };
}
