import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { readQuantities } from "./quantities.ts";

/** Reads a column that counts `what`. An empty cell is refused, unless `missing` says what it stands for. */
export function readCounts(table: Table, column: Column, what: string, missing?: number): Float64Array {
  const { values } = readQuantities(table, column, missing);
  const bad = values.findIndex((count) => !Number.isSafeInteger(count) || count < 0);
  if (bad >= 0) table.refuseCell(column, bad, `a count of ${what} must be a whole number, 0 or more`);
  return values;
}
