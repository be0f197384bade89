import type { DateOrder } from "../cells/dates.ts";
import { secondsIn, type TimeUnit } from "../cells/units.ts";
import { dateOrderOf } from "../columns/moments.ts";
import { quote } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { type Ages, readAgesIn } from "./ages.ts";
import { rowsByValue } from "./asset-types.ts";
import { Outcome } from "./events.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { FAILURE_DATE } from "./lifetime-roles.ts";
import { lifeForEachRow } from "./lives.ts";
import type { Calendar } from "./repeated-failures.ts";
import { parseAsOf, readServiceDates } from "./service-dates.ts";

const NEEDS_AS_OF = "the age of a unit in service needs an end. Give the date of the records, as in --as-of 2024-12-31";

/** When each unit's life ended or was last seen, and whether it failed then. NaN stands for a unit in service. */
function readEnds(
  table: Table,
  { removal, retirement, event }: LifetimeColumns,
  order: DateOrder,
  outcomes: Uint8Array | undefined,
): { ends: Float64Array; failed: Uint8Array; inYears: boolean } {
  const { seconds, inYears } = readServiceDates(table, "removal", removal!, order, true);
  const between = outcomes?.indexOf(Outcome.interval) ?? -1;
  if (between >= 0)
    table.refuseCell(event!, between, "an interval needs two ages. Give --time-column and --upper-column");
  const events = outcomes?.map((outcome) => Number(outcome === Outcome.failed || outcome === Outcome.left));
  const failed = events ?? Uint8Array.from(seconds, (date) => Number(!Number.isNaN(date)));
  if (!events && !FAILURE_DATE.test(removal!.words)) {
    const taken = `Every date in ${quote(removal!.name)} was read as a failure`;
    table.warn(
      "removals-as-failures",
      `${taken}. If some units were removed while working, say which with --event-column.`,
    );
  }
  if (!retirement) return { ends: seconds, failed, inYears };
  const retired = readServiceDates(table, "removal while working", retirement, order, true).seconds;
  return { ends: seconds.map((date, row) => (Number.isNaN(date) ? retired[row]! : date)), failed, inYears };
}

/** Where a table gives no installations, each asset's clock starts at its first row. */
function firstDates(table: Table, asset: Column, ends: Float64Array): Float64Array {
  const firsts = new Float64Array(table.rows);
  for (const rows of rowsByValue(asset, Infinity)!.values()) {
    const first = rows.reduce(
      (least, row) => (Number.isNaN(ends[row]) ? least : Math.min(least, ends[row]!)),
      Infinity,
    );
    if (first === Infinity) table.refuseCell(asset, rows[0]!, "this asset has no date. Add a column of installations");
    for (const row of rows) firsts[row] = first;
  }
  table.warn(
    "no-install-column",
    "The table gives no dates of installation, so each asset is followed from its first row on, and assets that never " +
      "failed are missing. If there is such a column, name it with --install-column.",
  );
  return firsts;
}

/** Reads lifetimes from dates of installation and removal. Without `outcomes`, every removal is a failure. */
export function readDatedAges(
  table: Table,
  columns: LifetimeColumns,
  outcomes: Uint8Array | undefined,
  statedUnit: TimeUnit | undefined,
  asOfText: string | undefined,
): Ages & { readonly calendar: Calendar } {
  const removal = columns.removal!;
  const install = columns.install ?? removal;
  const entryDates = columns.entry?.kind === "date" ? columns.entry : undefined;
  const dated = [install, removal, columns.retirement, entryDates].filter((column) => column !== undefined);
  const order = dateOrderOf(table, dated);
  const given = columns.install && readServiceDates(table, "install", install, order, false);
  const { ends, failed, inYears: endsInYears } = readEnds(table, columns, order, outcomes);
  const { seconds: installed, inYears } = given ?? {
    seconds: firstDates(table, columns.asset!, ends),
    inYears: endsInYears,
  };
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
  const running = failed.map((hasFailed, row) =>
    Number(!hasFailed && outcomes?.[row] !== Outcome.removed && !(ends[row]! < lastDay)),
  );
  if (outcomes) for (const [row, outcome] of outcomes.entries()) if (outcome === Outcome.left) time[row] = 0;

  let entry: Float64Array = new Float64Array(table.rows);
  if (entryDates) {
    const { seconds } = readServiceDates(table, "entry", entryDates, order, true);
    entry = seconds.map((date, row) => Math.max(0, ageAt(date, row) || 0));
  } else if (columns.entry) entry = readAgesIn(table, "entry", columns.entry, { unit }, 0);
  const calendar = { installed, ageNow: installed.map((_, row) => ageAt(asOf, row)), startsAtFailure: !given };
  return { lives: lifeForEachRow({ time, upper, entry, running }), unit, column: removal, calendar };
}
