import { isMissing, WITH_SUFFIX } from "../cells/kinds.ts";
import { parseNumber } from "../cells/numbers.ts";
import { isShortClock, parseSpan, type ShortClock } from "../cells/spans.ts";
import { type TimeUnit, unitOfHeader, unitOfWord, usageOfHeader, usageOfWord } from "../cells/units.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { type CellParser, decimalMarkOf } from "./decimal-mark.ts";

const REMEDY = "Correct it, or leave out such rows with --where";
const UNBOUNDED = /^(\+?inf(inity)?|∞)$/i;

/** A column of numbers. */
export interface Quantities {
  readonly values: Float64Array;
  /** The unit of time that the cells or the header state. */
  readonly unit: TimeUnit | undefined;
  /** Whether it is the cells that state it, so that there is no doubt. */
  readonly unitInCells: boolean;
  /** The unit of use, such as km, that the cells or the header state. */
  readonly usage: string | undefined;
  /** Whether each cell spells out its own units, as 1:02:03 does. `values` are then in seconds. */
  readonly isSpelled: boolean;
  readonly readAs: string;
}

interface Notation {
  readonly usage?: string;
  readonly parse: CellParser;
  readonly unit?: TimeUnit;
  readonly words: string;
  readonly expected: string;
}

function shortClockOf({ words }: Column): ShortClock | undefined {
  if (/\bhh? mm$/.test(words)) return "h:mm";
  return /\bmm? ss$/.test(words) ? "m:ss" : undefined;
}

/** Plain numbers, numbers that share one suffix such as "km", or durations that each carry their units. */
function notationOf(column: Column): Notation {
  const plain = { parse: parseNumber, words: "numbers", expected: "a number" };
  if (column.kind !== "quantity" && column.kind !== "clock") return plain;
  const suffixes = new Set<string | undefined>();
  column.scan((cell) => !isMissing(cell) && suffixes.add(WITH_SUFFIX.exec(cell)?.[2]).size > 1);
  const [suffix] = suffixes;
  const shared = suffix !== undefined && (suffixes.size === 1 || !unitOfWord(suffix.replace(/^m$/, "min")));
  if (shared) {
    const parse: CellParser = (cell, mark) => {
      const parts = WITH_SUFFIX.exec(cell);
      return parts?.[2] === suffix ? parseNumber(parts[1]!, mark) : Number.NaN;
    };
    return {
      parse,
      unit: unitOfWord(suffix),
      usage: usageOfWord(suffix),
      words: "numbers",
      expected: `a number of ${suffix}`,
    };
  }
  const shortClock = shortClockOf(column);
  const parse: CellParser = (cell, mark) => (cell === "0" ? 0 : parseSpan(cell, mark, shortClock));
  return { parse, unit: "s", words: "durations", expected: "a duration such as 1:02:03 or 250ms" };
}

/** Reads a column of numbers or durations. An empty cell is refused, unless `missing` says what it stands for. */
export function readQuantities(table: Table, column: Column, missing?: number): Quantities {
  const { parse, unit, usage, words, expected } = notationOf(column);
  const mark = decimalMarkOf(table, column, parse);
  const values = new Float64Array(table.rows);
  const style = mark === "," ? " with a decimal comma" : "";
  let hasComma = false;
  column.scan((cell, row) => {
    const value = parse(cell, mark);
    hasComma ||= cell.includes(",");
    if (!Number.isNaN(value)) values[row] = value;
    else if (missing !== undefined && (isMissing(cell) || (missing === Infinity && UNBOUNDED.test(cell)))) {
      values[row] = missing;
    } else if (isShortClock(cell) && words === "durations") {
      table.refuseCell(column, row, "that may be hours or minutes. End the header in (h:mm) or (m:ss)");
    } else if (!Number.isNaN(parse(cell, mark === "." ? "," : "."))) {
      const reading = `the column is read with a decimal ${mark === "." ? "point" : "comma"}`;
      table.refuseCell(column, row, `${reading}. Use one mark throughout, or state it with --decimal`);
    } else table.refuseCell(column, row, `it must be ${expected}. ${REMEDY}`);
  });
  const marks = style || (hasComma ? " with commas between thousands" : "");
  return {
    values,
    unit: unit ?? unitOfHeader(column.words),
    unitInCells: unit !== undefined,
    usage: usage ?? usageOfHeader(column.words),
    isSpelled: words === "durations",
    readAs: words + marks,
  };
}

/** Refuses the first negative value, since `what` cannot be negative. */
export function checkNotNegative(table: Table, column: Column, values: Float64Array, what: string): void {
  const row = values.findIndex((value) => value < 0);
  if (row >= 0) table.refuseCell(column, row, `${what} cannot be negative. ${REMEDY}`);
}
