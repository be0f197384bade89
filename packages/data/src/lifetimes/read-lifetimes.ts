import { unitOfFlag } from "../cells/units.ts";
import { readCounts } from "../columns/counts.ts";
import type { LifetimeOptions, LifetimeSample, Lifetimes, TableFile } from "../contract.ts";
import { quote } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { namesAny } from "../table/column-picker.ts";
import { withTable } from "../table/open-table.ts";
import type { Table } from "../table/table.ts";
import { warnOfUnused } from "../table/unused-columns.ts";
import { type Ages, readAges } from "./ages.ts";
import { splitByType } from "./asset-types.ts";
import { readDatedAges } from "./dated-ages.ts";
import { readEvents } from "./events.ts";
import { holdsModes, outcomesFromModes, splitByMode } from "./failure-modes.ts";
import { readLifeTable } from "./life-table.ts";
import { findLifetimeColumns, type LifetimeColumns } from "./lifetime-columns.ts";
import { LIFETIME_ROLES } from "./lifetime-roles.ts";
import type { Lives } from "./lives.ts";
import { repeatsFromAges, repeatsFromDates } from "./repeated-failures.ts";
import { readTwoColumns } from "./two-columns.ts";
import { lifetimeConcerns } from "./unread-columns.ts";

/** Names are kept for lists of overdue units. Keeping all would double the memory of a large table. */
const MOST_NAMES = 20_000;

function checkAges(table: Table, { lives, column }: Ages, entryColumn: Column | undefined): void {
  const { time, upper, entry } = lives;
  lives.row.forEach((row, at) => {
    if (upper[at] === 0) {
      table.refuseCell(
        column,
        row,
        "a failure at age 0 makes the likelihood unbounded. Give its true, small age, or delete the row if the unit never worked",
      );
    }
    // A unit that failed before its first inspection was still working when observation began.
    if (time[at] === 0 && upper[at]! > entry[at]! && upper[at] !== Infinity) time[at] = entry[at]!;
    if (entry[at]! > time[at]!) {
      table.refuseCell(entryColumn!, row, `observation cannot begin after the unit's last age, ${time[at]}`);
    }
  });
}

/** Reads the lives in whichever form the table has them. */
function readLives(table: Table, columns: LifetimeColumns, options: LifetimeOptions): Ages & { assets?: number } {
  const statedUnit = unitOfFlag("--time-unit", options.timeUnit);
  const { event, mode, asset, name, time, removal, failures } = columns;
  if (failures && !time) return readTwoColumns(table, columns, statedUnit);
  const outcomes = event
    ? readEvents(table, event, options.failed, columns)
    : mode && !failures && !removal
      ? outcomesFromModes(table, mode)
      : undefined;
  if (event && columns.count && options.eventColumn === undefined && /\b(failures|deaths)$/.test(event.words)) {
    table.warn(
      "event-assumed",
      `A 1 in ${quote(event.name)} was read as the failure of all the units in ${quote(columns.count.name)}. If it counts ` +
        'the failures among them, head their column "at risk" or "inspected".',
    );
  }
  if (removal) {
    const { calendar, ...ages } = readDatedAges(table, columns, outcomes, statedUnit, options.asOf);
    const named = asset ?? (options.assetColumn === undefined ? name : undefined);
    return { ...ages, ...(named && repeatsFromDates(table, named, ages.lives, calendar, named === asset)) };
  }
  if (options.asOf !== undefined)
    table.warn("as-of-unused", `--as-of had no effect, since the ages were read from ${quote(time!.name)}.`);
  const ages = readAges(table, columns, outcomes, statedUnit);
  if (failures) return { ...ages, lives: readLifeTable(table, columns, ages.lives) };
  if (!outcomes && !columns.upper && !ages.hasBounds && options.eventColumn === undefined) {
    table.warn(
      "no-event-column",
      `No column of ${quote(table.name)} says whether a unit failed, so every row was read as a failure. Units that ` +
        "still run belong in the table too; name their column with --event-column.",
    );
  }
  return { ...ages, ...(asset && repeatsFromAges(table, asset, time!, ages.lives)) };
}

/** The names of the oldest units in service, by their lines. */
function namesOf(table: Table, column: Column, { row: rows, time, running }: Lives): Map<number, string> {
  // The least age that is named is judged from evenly spaced rows, which spares a large table a sort.
  const stride = Math.ceil(time.length / (2 * MOST_NAMES));
  const sampled = Float64Array.from(
    { length: time.length / stride },
    (_, at) => time[at * stride]! * running[at * stride]!,
  );
  const youngest = sampled.sort().at(-Math.ceil(MOST_NAMES / stride)) ?? 0;
  const isWanted = new Uint8Array(table.rows);
  for (let at = 0; at < rows.length; at++) if (running[at] && time[at]! >= youngest) isWanted[rows[at]!] = 1;
  const names = new Map<number, string>();
  column.scan(
    (cell, row) => isWanted[row] && cell !== "" && names.set(table.numberOf(row), cell).size >= 2 * MOST_NAMES,
  );
  return names;
}

/** Adds to each life what else its row says: how many units it stands for, and where to find them. */
function sampleOf(table: Table, lives: Lives, columns: LifetimeColumns): LifetimeSample {
  const { row: rows, ...sample } = lives;
  if (columns.count) {
    const counts = readCounts(table, columns.count, "units");
    table.use("count", columns.count, "how many units the row stands for");
    for (let at = 0; at < rows.length; at++) sample.count[at] = counts[rows[at]!]!;
  }
  const named = columns.asset ?? columns.name;
  return {
    ...sample,
    line: rows.map((row) => table.numberOf(row)),
    ...(named && { names: namesOf(table, named, lives) }),
  };
}

async function lifetimesOf(table: Table, options: LifetimeOptions): Promise<Lifetimes> {
  const columns = findLifetimeColumns(table, options);
  const { name, ...needed } = columns;
  await table.load(Object.values(needed), [name]);

  const ages = readLives(table, columns, options);
  checkAges(table, ages, columns.entry);
  const sample = sampleOf(table, ages.lives, columns);
  const { by, mode = by && holdsModes(by, sample, ages.lives.row) ? by : undefined } = columns;
  const groups = mode
    ? splitByMode(table, mode, sample, ages.lives.row)
    : by && splitByType(table, by, sample, ages.lives.row);
  warnOfUnused(table, lifetimeConcerns(options, columns.time ?? columns.failures));
  return {
    ...sample,
    ...(groups && { groups }),
    ...(ages.assets && { assets: ages.assets }),
    unit: ages.unit ?? null,
    source: table.describe(),
    warnings: table.warnings,
  };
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
