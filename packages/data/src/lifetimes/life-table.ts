import { readCounts } from "../columns/counts.ts";
import { quote } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { INSPECTED, LEFT_OVER, TAKEN_OUT } from "./lifetime-roles.ts";
import { type Life, type Lives, lifeAt, livesOf } from "./lives.ts";

/** The rows of a life table by rising age. */
function byAge({ time }: Lives): number[] {
  return Array.from(time.keys()).sort((a, b) => time[a]! - time[b]!);
}

/** How many units leave unfailed at each row, from how many are `left` after its failures and reach the next row. */
function suspensionsFrom(
  table: Table,
  column: Column,
  rows: readonly number[],
  left: (row: number) => number,
  reaching: (row: number) => number,
): Float64Array {
  const suspensions = new Float64Array(rows.length);
  rows.forEach((row, place) => {
    const next = rows[place + 1];
    suspensions[row] = left(row) - (next === undefined ? 0 : reaching(next));
    if (suspensions[row]! < 0) {
      const remedy = "Keep to one fleet with --where, or give each row's suspensions in a column of that name";
      table.refuseCell(column, left(row) < 0 ? row : next!, `fewer units than that are left by then. ${remedy}`);
    }
  });
  return suspensions;
}

function readSuspensions(table: Table, columns: LifetimeColumns, ages: Lives, failures: Float64Array): Float64Array {
  const column = columns.atRisk ?? columns.suspensions!;
  const counts = readCounts(table, column, "units", 0);
  const rows = byAge(ages);
  if (column === columns.atRisk) {
    const left = (row: number): number => counts[row]! - failures[row]!;
    if (columns.suspensions)
      table.use("suspensions", columns.suspensions, `implied by ${quote(column.name)}, which was read instead`);
    if (!INSPECTED.test(column.words)) {
      table.use("at risk", column, "the units that reached this row; those missing from the next were suspended");
      return suspensionsFrom(table, column, rows, left, (row) => counts[row]!);
    }
    table.use("inspected", column, "other units in each row, each looked at once; a failure came before that age");
    const rises = (row: number, place: number): boolean => failures[row]! >= failures[rows[place]!]!;
    if (rows.length > 2 && new Set(counts).size === 1 && rows.slice(1).every(rises)) {
      table.warn(
        "survivors-assumed",
        `Each row was read as other units, although ${quote(column.name)} never changes and the failures only rise. If ` +
          'they are the running total of one fleet, give the new failures of each row, beside the units "at risk".',
      );
    }
    return suspensionsFrom(table, column, rows, left, () => 0);
  }
  const reaching = (row: number): number => counts[row]! + failures[row]!;
  if (LEFT_OVER.test(column.words)) {
    const isCumulative = rows.slice(1).every((row, place) => reaching(row) <= counts[rows[place]!]!);
    const [taken, other] = isCumulative
      ? ["the units of one fleet that are left after each row", "suspensions"]
      : ["units that were last seen working at that age", "at risk"];
    table.warn(
      "survivors-assumed",
      `The column ${quote(column.name)} was read as ${taken}. If that is wrong, head it ${quote(other)}.`,
    );
    if (isCumulative) {
      table.use("survivors", column, taken);
      return suspensionsFrom(table, column, rows, (row) => counts[row]!, reaching);
    }
  }
  table.use("suspensions", column, "how many units were last seen working at that age");
  return counts;
}

/** Reads a life table, whose rows count the failures and the suspensions at an age or within a band of ages. */
export function readLifeTable(table: Table, columns: LifetimeColumns, ages: Lives): Lives {
  const failures = readCounts(table, columns.failures!, "units", 0);
  table.use("failures", columns.failures!, "how many units failed at that age, or within that band");
  const suspensions = readSuspensions(table, columns, ages, failures);
  const isInspected = INSPECTED.test(columns.atRisk?.words ?? "");
  const areTakenOut = TAKEN_OUT.test(columns.suspensions?.words ?? "");
  const survivors = columns.atRisk && byAge(ages).at(-1);
  const lives: Life[] = [];
  failures.forEach((count, row) => {
    const life = lifeAt(ages, row);
    const isOpen = life.upper === Infinity;
    if (isOpen && count > 0) table.refuseCell(columns.failures!, row, "failures need a band of ages with an end");
    if (count > 0) lives.push({ ...life, time: isInspected ? 0 : life.time, count });
    const running = Number(!areTakenOut || row === survivors);
    const time = isOpen ? life.time : life.upper;
    if (suspensions[row]! > 0) lives.push({ ...life, time, upper: Infinity, count: suspensions[row]!, running });
  });
  return livesOf(lives);
}
