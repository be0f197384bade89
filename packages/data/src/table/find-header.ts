import { type Kind, kindOfCell, kindOfCells } from "../cells/kinds.ts";
import { unitOfWord } from "../cells/units.ts";
import { wordsOf } from "./column.ts";
import type { Row } from "./rows.ts";

const DEEPEST_HEADER = 100;
const ROWS_PROFILED = 40;
const BRACKETED = /^(\(.*\)|\[.*\])$/;
const OTHER_UNITS = /^(k?m|mi|miles|cycles|k?g|k?wh?|units?|pcs|utc)$/;

/** Where a table begins. */
export interface Heading {
  /** The header's cells; none if the table has no header. */
  readonly names: readonly string[];
  /** How many rows of titles and notes stand above the header. */
  readonly titles: number;
  /** How many of those could be taken for data. */
  readonly titlesLikeData: number;
  /** The index of the first row of data. */
  readonly firstData: number;
}

/** The rows furthest from any title. */
function profiled(rows: readonly Row[]): readonly Row[] {
  return rows.slice(Math.max(Math.floor(rows.length / 3), rows.length - ROWS_PROFILED));
}

/** The columns that hold numbers or dates. */
function valueColumns(rows: readonly Row[]): Map<number, Kind> {
  const last = profiled(rows);
  const width = Math.max(...last.map(({ cells }) => cells.length));
  const columns = new Map<number, Kind>();
  for (let index = 0; index < width; index++) {
    const kind = kindOfCells(last.map(({ cells }) => cells[index] ?? ""));
    if (kind !== "text" && kind !== "missing") columns.set(index, kind);
  }
  return columns;
}

/** A row such as `h,-,[ms]` under the header: units above the values, and nothing else. */
function isUnitsRow({ cells }: Row, values: ReadonlyMap<number, Kind>): boolean {
  const isUnit = (cell: string): boolean =>
    BRACKETED.test(cell) || OTHER_UNITS.test(wordsOf(cell)) || unitOfWord(wordsOf(cell)) !== undefined;
  return (
    cells.some((cell, column) => values.has(column) && isUnit(cell)) &&
    cells.every((cell) => isUnit(cell) || /^[-–]*$/.test(cell))
  );
}

/** Tells the rows that look like data, even with a bad cell: by a value in its column, or by a word that the data use. */
function dataTest(rows: readonly Row[], values: ReadonlyMap<number, Kind>): (row: Row, known: number) => boolean {
  const valuesIn = ({ cells }: Row): number =>
    [...values].filter(([column, kind]) => kindOfCell(cells[column] ?? "") === kind).length;
  const sure = profiled(rows).filter((row) => valuesIn(row) > 0);
  return (row, known) => {
    const held = valuesIn(row);
    // A header may hold a number too, such as a year, if its other names leave no doubt.
    if (held > 0) return known < 2 || 2 * held >= values.size;
    const isUsedBelow = (cell: string, column: number): boolean =>
      cell !== "" && sure.some(({ cells }) => cells[column] === cell);
    return known < 2 && row !== rows[0] && row.cells.some(isUsedBelow);
  };
}

/**
 * Finds the header among the first rows: one with words above the columns of values. Of several such rows it is the one
 * with the most names that `isKnown` accepts and the most cells, and then the last before the data.
 */
export function findHeader(rows: readonly Row[], isKnown: (words: string) => boolean): Heading {
  const values = valueColumns(rows);
  const isData = dataTest(rows, values);
  let best = { index: -1, score: 0, dataAbove: 0 };
  let dataAbove = 0;
  rows.slice(0, DEEPEST_HEADER).forEach((row, index) => {
    const known = row.cells.filter((cell) => isKnown(wordsOf(cell))).length;
    if (isData(row, known)) {
      dataAbove++;
      return;
    }
    const isTitle = values.size > 0 && [...values.keys()].every((column) => !row.cells[column]);
    const isUnits = best.index >= 0 && index === best.index + 1 && isUnitsRow(row, values) && row.cells.length > 1;
    if (isTitle || isUnits || (dataAbove > 0 && known === 0)) return;
    const score = known + row.cells.filter((cell) => cell !== "").length;
    if (score > best.score || (score === best.score && dataAbove === best.dataAbove && known > 0))
      best = { index, score, dataAbove };
  });
  const header = rows[best.index];
  if (!header) return { names: [], titles: 0, titlesLikeData: 0, firstData: 0 };
  const next = rows[best.index + 1];
  const units = next && isUnitsRow(next, values) ? next.cells : undefined;
  const names = header.cells.map((name, column) => {
    const unit = wordsOf(units?.[column] ?? "") === "" ? "" : ` ${units![column]}`;
    return name.replace(/^#\s+(?!of)/, "") + unit;
  });
  return { names, titles: best.index, titlesLikeData: best.dataAbove, firstData: best.index + (units ? 2 : 1) };
}
