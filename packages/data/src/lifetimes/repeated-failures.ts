import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { rowsByValue } from "./asset-types.ts";
import { type Life, type Lives, lifeAt, livesOf } from "./lives.ts";

const GAP_HEADER = /\b(between|gaps?|tbf|inter\w*|since (the )?(last|prev\w*|repair))\b/;
const CUMULATIVE_HEADER = /\b(cum\w*|total|odometer|meter|since new|tsn|age)\b/;

/** The rows of one asset that share one clock, which starts at its installation. */
interface History {
  readonly rows: number[];
  /** Its age when the records end, where that is known. */
  readonly lastAge?: number | undefined;
}

/** What a table of dates adds to its ages. */
export interface Calendar {
  /** When each row's asset was installed. */
  readonly installed: Float64Array;
  /** Each row's age on the date of `--as-of`; NaN without one. */
  readonly ageNow: Float64Array;
  /** Whether the table has no installations, so that an asset's first row only starts its clock. */
  readonly startsAtFailure: boolean;
}

/** The lives between successive failures, and how many assets had them. */
export interface Repeats {
  readonly lives: Lives;
  readonly assets: number;
}

/** Cuts an asset's ages at each of its rows. A row that is no failure renews it, or says how long it has run. */
function livesBetween(table: Table, ages: Lives, { rows, lastAge }: History, doubled: number[]): Life[] {
  const isOrder = (a: number, b: number): number =>
    ages.time[a]! - ages.time[b]! || ages.running[a]! - ages.running[b]!;
  const events = rows.toSorted(isOrder).map((row) => lifeAt(ages, row));
  const last = events.at(-1)!;
  if ((last.upper !== Infinity || last.time === 0) && lastAge! > last.time)
    events.push({ ...last, time: lastAge!, upper: Infinity, running: 1 });
  const lives: Life[] = [];
  let [start, renewed] = [0, 0];
  for (const event of events) {
    const failed = event.upper !== Infinity;
    if (failed && event.upper !== event.time)
      refuse(
        `${quote(table.name)}, ${table.placeOf(event.row)}: a repeated failure needs an exact age, not an interval.`,
      );
    if (event.time === start && lives.length > 0 && !event.running) {
      doubled.push(event.row);
      continue;
    }
    const time = event.time - start;
    const running = Number(event.running === 1 && event === events.at(-1));
    const entry = Math.max(0, event.entry - start);
    lives.push({ ...event, time, upper: failed ? time : Infinity, entry, running, assetAge: start - renewed });
    start = event.time;
    if (!failed) renewed = start;
  }
  return lives;
}

function repeatsOf(table: Table, column: Column, ages: Lives, histories: readonly History[], assets: number): Repeats {
  const doubled: number[] = [];
  const lives = livesOf(histories.flatMap((history) => livesBetween(table, ages, history, doubled)));
  table.use(
    "asset",
    column,
    `${assets} ${assets > 1 ? "assets" : "asset"}; a lifetime runs from one failure to the next`,
  );
  if (doubled.length > 0) {
    table.warn(
      "rows-skipped",
      `Left out, since the same asset already has a row at that time: ${table.placeOf(doubled[0]!)}` +
        `${doubled.length > 1 ? `, and ${doubled.length - 1} more like it` : ""}.`,
    );
  }
  if (!lives.upper.some((end, at) => end === Infinity && lives.time[at]! > 0)) {
    table.warn(
      "ends-at-failures",
      "Each asset's record ends at its last failure. The time that it has run since is missing, so lifetimes look " +
        "shorter than they are. Give --as-of for a table of dates, or add a row for each asset that is running.",
    );
  }
  return { lives, assets };
}

function rowsOfAssets(table: Table, column: Column, isStated: boolean): number[][] {
  const groups = rowsByValue(column, Infinity)!;
  const unnamed = groups.get("");
  if (unnamed && isStated) table.refuseCell(column, unnamed[0]!, "--asset-column needs an asset in every row");
  groups.delete("");
  return [...groups.values(), ...(unnamed ?? []).map((row) => [row])];
}

/**
 * In a table of dates, the rows that share an asset and a date of installation are its successive failures. Where no
 * flag `isStated` the column, there must be such rows, and no asset may be in service twice.
 */
export function repeatsFromDates(
  table: Table,
  column: Column,
  ages: Lives,
  { installed, ageNow, startsAtFailure }: Calendar,
  isStated: boolean,
): Repeats | undefined {
  const assets = rowsOfAssets(table, column, isStated);
  const histories = assets.flatMap((rows) => {
    const byInstall = new Map<number, number[]>();
    for (const row of rows)
      (byInstall.get(installed[row]!) ?? byInstall.set(installed[row]!, []).get(installed[row]!)!).push(row);
    const latest = rows.reduce((most, row) => Math.max(most, installed[row]!), -Infinity);
    // A later installation under the same name is a new unit in the old one's place.
    return [...byInstall].map(([date, rows]) => ({ rows, lastAge: date === latest ? ageNow[rows[0]!] : undefined }));
  });
  // A first row that only starts the clock is a life of length 0 that did not fail, which adds nothing to a fit.
  if (startsAtFailure) for (const [row, age] of ages.time.entries()) if (age === 0) ages.upper[row] = Infinity;
  if (isStated) return repeatsOf(table, column, ages, histories, assets.length);
  const runsTwice = ({ rows }: History): boolean => rows.filter((row) => ages.running[row]).length > 1;
  const failsAgain = ({ rows }: History): boolean => new Set(rows.map((row) => ages.time[row])).size > 1;
  if (!histories.some(failsAgain) || histories.some(runsTwice)) return undefined;
  table.warn(
    "assets-assumed",
    `The names in ${quote(column.name)} repeat, so the rows were read as the successive failures of ${assets.length} ` +
      "assets. If each row is a unit of its own, give --asset-column none.",
  );
  return repeatsOf(table, column, ages, histories, assets.length);
}

/** In a table of ages, an asset's rows hold either its age at each failure, or the time since the one before. */
export function repeatsFromAges(table: Table, column: Column, ageColumn: Column, ages: Lives): Repeats {
  const assets = rowsOfAssets(table, column, true);
  const runs = (sign: number): boolean =>
    assets.every((rows) =>
      rows.every((row, at) => at === 0 || sign * (ages.time[row]! - ages.time[rows[at - 1]!]!) >= 0),
    );
  const [saysGaps, saysAges] = [GAP_HEADER, CUMULATIVE_HEADER].map((header) => header.test(ageColumn.words));
  const holdsGaps = saysGaps || !(saysAges || runs(1) || runs(-1));
  if (!saysGaps && !saysAges) {
    const [taken, other] = holdsGaps
      ? ["are in no order within an asset, so they were read as times between failures", "cumulative"]
      : ["are in order within every asset, so they were read as its age at each failure", "time between failures"];
    table.warn(
      "assets-assumed",
      `The numbers in ${quote(ageColumn.name)} ${taken}. If that is wrong, put ${quote(other)} in the header.`,
    );
  }
  for (const rows of holdsGaps ? assets : []) {
    let age = 0;
    for (const row of rows.toSorted((a, b) => ages.running[a]! - ages.running[b]!)) {
      ages.upper[row]! += age;
      if (ages.entry[row]! > 0) ages.entry[row]! += age;
      age = ages.time[row]! += age;
    }
  }
  return repeatsOf(
    table,
    column,
    ages,
    assets.map((rows) => ({ rows })),
    assets.length,
  );
}
