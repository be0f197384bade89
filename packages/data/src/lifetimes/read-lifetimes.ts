import { unitOfFlag } from "../cells/units.ts";
import { readQuantities } from "../columns/quantities.ts";
import type { LifetimeOptions, Lifetimes, TableFile } from "../contract.ts";
import { quote } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { namesAny } from "../table/column-picker.ts";
import { type Table, withTable } from "../table/table.ts";
import { type Ages, readAges } from "./ages.ts";
import { mayHoldTypes, splitByType, warnOfTypes } from "./asset-types.ts";
import { readDatedAges } from "./dated-ages.ts";
import { readEvents } from "./events.ts";
import { findLifetimeColumns } from "./lifetime-columns.ts";
import { LIFETIME_ROLES } from "./lifetime-roles.ts";

function readCounts(table: Table, column: Column | undefined): Float64Array {
  if (!column) return new Float64Array(table.rows).fill(1);
  const { values } = readQuantities(table, column);
  const bad = values.findIndex((count) => !Number.isSafeInteger(count) || count < 0);
  if (bad >= 0) table.refuseCell(column, bad, "a count of units must be a whole number, 0 or more");
  table.use("count", column, "how many units the row stands for");
  return values;
}

function checkAges(table: Table, { time, upper, entry, column }: Ages, entryColumn: Column | undefined): void {
  for (let row = 0; row < table.rows; row++) {
    if (upper[row] === 0) {
      table.refuseCell(
        column,
        row,
        "a failure at age 0 makes the likelihood unbounded. Give its true, small age, or delete the row if the unit never worked",
      );
    }
    // A unit that failed before its first inspection was still working when observation began.
    if (time[row] === 0 && upper[row]! > entry[row]! && upper[row] !== Infinity) time[row] = entry[row]!;
    if (entry[row]! > time[row]!) {
      table.refuseCell(entryColumn!, row, `observation cannot begin after the unit's last age, ${time[row]}`);
    }
  }
}

async function lifetimesOf(table: Table, options: LifetimeOptions): Promise<Lifetimes> {
  const statedUnit = unitOfFlag("--time-unit", options.timeUnit);
  const columns = findLifetimeColumns(table, options);
  const used = Object.values(columns);
  const types = columns.by ? [] : table.columns.filter((column) => !used.includes(column) && mayHoldTypes(column));
  await table.load([...used, ...types]);

  const events = columns.event && readEvents(table, columns.event, options.failed, columns.removal);
  const ages = columns.install
    ? readDatedAges(table, columns, events, statedUnit, options.asOf)
    : readAges(table, columns, events, statedUnit);
  if (columns.time && options.asOf !== undefined) {
    table.warn("as-of-unused", `--as-of had no effect, since the ages were read from ${quote(columns.time.name)}.`);
  }
  checkAges(table, ages, columns.entry);
  const { time, upper, entry, running, unit = null } = ages;
  const sample = { time, upper, entry, running, count: readCounts(table, columns.count) };
  for (const column of types) warnOfTypes(table, column);
  const groups = columns.by && { groups: splitByType(table, columns.by, sample) };
  return { ...sample, ...groups, unit, source: table.describe(), warnings: table.warnings };
}

/**
 * Reads a table of lifetimes, given as ages or as dates. Pass the result to `fit` or `replace`, or use it in a model.
 *
 * @example
 * const { time, upper } = await readLifetimes("pumps.csv");
 * const failures = time.filter((age, row) => age === upper[row]);
 */
export function readLifetimes(file: TableFile, options: LifetimeOptions = {}): Promise<Lifetimes> {
  return withTable(file, options, namesAny(LIFETIME_ROLES), (table) => lifetimesOf(table, options));
}
