import { isMissing } from "../cells/kinds.ts";
import { secondsIn, type TimeUnit, unitOfWord, usageOfWord } from "../cells/units.ts";
import { quote } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

const UNIT_HEADER = /\b(units?|uom|einheit|unite|unidad|measure)\b/;

/** Whether a column names each row's unit. Single letters, such as Y or S, count only under a header that says so. */
export function holdsUnits({ words, kind, sample }: Column): boolean {
  const cells = sample.filter((cell) => !isMissing(cell));
  const isUnit = (cell: string): boolean => (unitOfWord(cell) ?? usageOfWord(cell)) !== undefined;
  if (kind !== "text" || cells.filter(isUnit).length <= cells.length / 2) return false;
  return UNIT_HEADER.test(words) || (cells.every(isUnit) && cells.some((cell) => cell.length > 2));
}

/** The units that a column gives the rows. */
export interface RowUnits {
  /** That of the first row. */
  readonly unit: string;
  /** Changes a number of each row, in place, to that unit. */
  apply(values: Float64Array): Float64Array;
}

/** Reads a column of units. Units of time may be mixed; others must all be the same. */
export function readRowUnits(table: Table, column: Column): RowUnits {
  const unitOf = (cell: string): string | undefined => unitOfWord(cell) ?? usageOfWord(cell);
  const unit = unitOf(column.at(0)) ?? table.refuseCell(column, 0, "it must be a unit, such as h or km");
  const factors = new Float64Array(table.rows);
  const known = new Map<string, number>();
  column.scan((cell, row) => {
    if (!known.has(cell)) {
      const own = unitOfWord(cell);
      if (unitOf(cell) !== unit && !(own && unitOfWord(unit)))
        table.refuseCell(
          column,
          row,
          `the first row is in ${quote(unit)}. Convert the rows, or pick some with --where`,
        );
      known.set(cell, own ? secondsIn(own) / secondsIn(unit as TimeUnit) : 1);
    }
    factors[row] = known.get(cell)!;
  });
  table.use("unit", column, `each row's unit; all were brought to ${unit}`);
  return {
    unit,
    apply(values) {
      for (let row = 0; row < values.length; row++) values[row]! *= factors[row]!;
      return values;
    },
  };
}
