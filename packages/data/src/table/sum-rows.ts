import { parseNumber } from "../cells/numbers.ts";
import { parseSpan } from "../cells/spans.ts";
import type { Column } from "./column.ts";

/** A row with a sign of being a total must add up this many rows, since 1, 2, 3 is a sum by chance. */
const FEWEST_PARTS = 3;
/** The same for a last row with no such sign. */
const FEWEST_PARTS_UNMARKED = 5;
/** Sums are often shown rounded. */
const TOLERANCE = 1e-4;

/** The kinds of reading under which a column may add up. */
const READINGS: readonly ((cell: string) => number)[] = [
  (cell) => parseNumber(cell, "."),
  (cell) => parseNumber(cell, ","),
  (cell) => parseSpan(cell, "."),
];

/** For each suspect row with a number in this column, whether that is the sum of the rows above or since the last sum. */
function sumsIn(column: Column, suspects: ReadonlyMap<number, number>, read: (cell: string) => number): Set<number> {
  const sums = new Set<number>();
  const [all, recent] = [0, 1].map(() => ({ sum: 0, parts: 0 }));
  column.scan((cell, row) => {
    const value = read(cell);
    const fewest = suspects.get(row) ?? Infinity;
    if ([all!, recent!].some(({ sum, parts }) => parts >= fewest && Math.abs(value - sum) <= TOLERANCE * sum)) {
      sums.add(row);
      Object.assign(recent!, { sum: 0, parts: 0 });
    } else if (!Number.isNaN(value)) {
      for (const running of [all!, recent!]) [running.sum, running.parts] = [running.sum + value, running.parts + 1];
    }
  });
  return sums;
}

/**
 * The rows that are totals or subtotals: in each of the numeric `columns` they are empty or hold a sum of the rows
 * above. Only the last row is examined, and those that are `marked` by a label or by cells that they lack.
 */
export function findSumRows(columns: readonly Column[], rows: number, marked: readonly number[]): number[] {
  const numeric = columns.filter(({ kind }) => kind === "number" || kind === "quantity" || kind === "clock");
  const suspects = new Map(marked.map((row) => [row, FEWEST_PARTS]));
  // A last row is no sum if it is below half of that of the first rows, subtotals included. That spares long tables a pass.
  const passesFirst = (column: Column): boolean =>
    READINGS.some((read) => {
      const first = column.sample.slice(0, rows - 1).reduce((sum, cell) => sum + (read(cell) || 0), 0);
      return read(column.at(rows - 1)) >= (first / 2) * (1 - TOLERANCE);
    });
  if (!suspects.has(rows - 1) && numeric.some(passesFirst)) suspects.set(rows - 1, FEWEST_PARTS_UNMARKED);

  const confirmed = new Set<number>();
  for (const column of numeric) {
    if (suspects.size === 0) break;
    const readings = READINGS.filter((read) => column.sample.some((cell) => read(cell) > 0));
    const sums = new Set(readings.flatMap((read) => [...sumsIn(column, suspects, read)]));
    column.scan((cell, row) => {
      if (sums.has(row)) confirmed.add(row);
      else if (/\d/.test(cell)) suspects.delete(row);
    });
  }
  return [...suspects.keys()].filter((row) => confirmed.has(row));
}
