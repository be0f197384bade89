import { type DecimalMark, parseNumber } from "../cells/numbers.ts";
import { choose, quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

const ENOUGH_VOTES = 100;
const MARKS: Readonly<Record<string, DecimalMark>> = { point: ".", comma: ",", ".": ".", ",": "," };

/** Reads a cell with a decimal mark, giving NaN where it cannot. */
export type CellParser = (cell: string, mark: DecimalMark) => number;

/** +1 for a cell that needs a decimal point, −1 for one that needs a comma, else 0. */
function vote(cell: string, parse: CellParser): number {
  return Number(Number.isNaN(parse(cell, ","))) - Number(Number.isNaN(parse(cell, ".")));
}

function markOf(votes: number): DecimalMark {
  return votes >= 0 ? "." : ",";
}

/** The decimal mark of a column, from its own cells, then the other columns, then the file's format. */
export function decimalMarkOf(table: Table, column: Column, parse: CellParser): DecimalMark {
  if (table.options.decimal !== undefined) return choose("--decimal", table.options.decimal, MARKS);
  let votes = 0;
  let doubtful = -1;
  column.scan((cell, row) => {
    if (!cell.includes(".") && !cell.includes(",")) return false;
    votes += vote(cell, parse);
    if (doubtful < 0 && Math.abs(parse(cell, ".") - parse(cell, ",")) > 0) doubtful = row;
    return Math.abs(votes) >= ENOUGH_VOTES;
  });
  if (votes !== 0) return markOf(votes);
  const usualMark = table.source.pointedTexts?.has(column.index) ? undefined : table.source.usualMark;
  if (doubtful < 0) return usualMark ?? ".";

  const cell = column.at(doubtful);
  const written: DecimalMark = cell.includes(",") ? "," : ".";
  if (written === "." && usualMark === ".") return ".";
  const others = table.columns.filter(({ kind }) => kind === "number").flatMap(({ sample }) => sample);
  const otherVotes = others.reduce((sum, other) => sum + vote(other, parseNumber), 0);
  if (otherVotes !== 0) return markOf(otherVotes);

  const doubt =
    `In ${quote(table.name)}, ${table.placeOf(doubtful)}, column ${quote(column.name)}, ${quote(cell)} is ` +
    `${parse(cell, ".")} with a decimal point and ${parse(cell, ",")} with a decimal comma, and no other cell settles it.`;
  const mark = written === "," ? usualMark : usualMark === undefined ? "." : undefined;
  if (mark === undefined) return refuse(`${doubt} Give --decimal point or --decimal comma.`);
  const [taken, other] = mark === "." ? ["point", "comma"] : ["comma", "point"];
  table.warn(
    "decimal-assumed",
    `${doubt} The ${taken} is usual in such a file, and was taken; else give --decimal ${other}.`,
  );
  return mark;
}
