import { type Kind, kindOfCell, kindOfCells } from "../cells/kinds.ts";
import { unitOfWord } from "../cells/units.ts";
import { wordsOf } from "./column.ts";
import type { Row } from "./rows.ts";

const DEEPEST_HEADER = 100;
const ROWS_PROFILED = 40;

/** Where a table begins. */
export interface Heading {
  /** The header's cells; none if the table has no header. */
  readonly names: readonly string[];
  /** How many rows of titles and notes stand above the header. */
  readonly titles: number;
  /** The index of the first row of data. */
  readonly firstData: number;
}

/** The columns that hold numbers or dates, judged by the rows furthest from any title. */
function valueColumns(rows: readonly Row[]): Map<number, Kind> {
  const last = rows.slice(Math.max(Math.floor(rows.length / 3), rows.length - ROWS_PROFILED));
  const width = Math.max(...last.map(({ cells }) => cells.length));
  const columns = new Map<number, Kind>();
  for (let index = 0; index < width; index++) {
    const kind = kindOfCells(last.map(({ cells }) => cells[index] ?? ""));
    if (kind !== "text" && kind !== "missing") columns.set(index, kind);
  }
  return columns;
}

/** A row such as `h,,ms` under the header, or one of dashes. */
function isUnitsRow({ cells }: Row): boolean {
  const words = cells.map(wordsOf);
  const isUnit = (word: string): boolean => unitOfWord(word) !== undefined || /^(km|miles|cycles)$/.test(word);
  return words.some(isUnit) && cells.every((cell) => ["text", "missing"].includes(kindOfCell(cell)));
}

/**
 * Finds the header among the first rows: one with words above the columns of values. Of several such rows it is the one
 * with the most names that `isKnown` accepts, then the fullest, then the last before the data.
 */
export function findHeader(rows: readonly Row[], isKnown: (words: string) => boolean): Heading {
  const values = [...valueColumns(rows)];
  let best = { index: -1, score: 0 };
  let dataSeen = false;
  rows.slice(0, DEEPEST_HEADER).forEach(({ cells }, index) => {
    const known = cells.filter((cell) => isKnown(wordsOf(cell))).length;
    const holding = values.filter(([column, kind]) => kindOfCell(cells[column] ?? "") === kind).length;
    // A header may hold a number too, such as a year, if its other names leave no doubt.
    if (holding > 0 && (known < 2 || holding * 2 >= values.length)) {
      dataSeen = true;
      return;
    }
    if (dataSeen && known === 0) return;
    const isTitle = values.length > 0 && values.every(([column]) => !cells[column]);
    const filled = cells.filter((cell) => cell !== "").length;
    const score = isTitle ? 0 : known + filled + (known > 0 && filled > 1 ? 1000 : 0);
    const isUnderHeader = index === best.index + 1 && index > 0 && isUnitsRow(rows[index]!);
    if (score > 0 && !isUnderHeader && (score > best.score || (score === best.score && !dataSeen)))
      best = { index, score };
  });
  const header = rows[best.index];
  if (!header) return { names: [], titles: 0, firstData: 0 };
  const names = header.cells.map((name, index) => (index === 0 ? name.replace(/^#\s+/, "") : name));
  const next = rows[best.index + 1];
  if (!next || !isUnitsRow(next)) return { names, titles: best.index, firstData: best.index + 1 };
  const withUnits = names.map((name, index) =>
    wordsOf(next.cells[index] ?? "") ? `${name} ${next.cells[index]}` : name,
  );
  return { names: withUnits, titles: best.index, firstData: best.index + 2 };
}
