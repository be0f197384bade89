import Papa from "papaparse";
import { kindOfCell } from "../cells/kinds.ts";
import { quote, refuse } from "../refusal.ts";
import { cleanCell } from "./clean-cell.ts";

/** Stands for the delimiter of a table of one column: the unit separator, which no text holds. */
export const NO_DELIMITER = "\x1f";
/** In order of precedence: a comma also occurs inside numbers, the others do not. */
const CANDIDATES = ["\t", ";", "|", ","];
const ROWS_EXAMINED = 300;

/** The delimiter that `--delimiter` names. */
export function statedDelimiter(given: string): string {
  const named = new Map([
    ["tab", "\t"],
    ["\\t", "\t"],
    ["space", " "],
    ["comma", ","],
    ["semicolon", ";"],
  ]);
  const delimiter = named.get(given.toLowerCase()) ?? given;
  if (delimiter.length === 1 && !/["\r\n]/.test(delimiter)) return delimiter;
  return refuse(`--delimiter is ${quote(given)}. It must be one character, "tab" or "space".`);
}

function split(text: string, delimiter: string): string[][] {
  const { data } = Papa.parse<string[]>(text, { delimiter, newline: "\n", skipEmptyLines: "greedy" });
  return data.slice(0, ROWS_EXAMINED).map((cells) => cells.map(cleanCell));
}

function isValue(cell: string): boolean {
  const kind = kindOfCell(cell);
  return kind !== "text" && kind !== "missing";
}

/** How many characters end up in cells that are numbers or dates. The wrong delimiter cuts those up or joins them. */
function merit(rows: readonly string[][]): number {
  return rows.flat().reduce((sum, cell) => sum + (isValue(cell) ? cell.length : 0), 0);
}

/** Whether the commas lie inside the numbers of a single column, whose header therefore has none. */
function isOneColumn(lines: readonly string[]): boolean {
  const first = lines.findIndex(isValue);
  return first > 0 && !lines[first - 1]!.includes(",") && lines.filter(isValue).length >= (lines.length - first) / 2;
}

/** The delimiter of a table that begins with `text`. */
export function findDelimiter(text: string): string {
  let best = { delimiter: NO_DELIMITER, merit: -1 };
  for (const delimiter of CANDIDATES) {
    const rows = split(text, delimiter).filter((cells) => cells.length > 1);
    const score = merit(rows);
    if (rows.length > 0 && score > best.merit) best = { delimiter, merit: score };
  }
  const lines = split(text, NO_DELIMITER).map((cells) => cells[0]!);
  if (best.delimiter === "," && isOneColumn(lines)) return NO_DELIMITER;
  if (best.merit > 0) return best.delimiter;
  const words = lines.map((line) => line.split(/ +/)).filter((cells) => cells.length > 1);
  return merit(words) > merit([lines]) ? " " : NO_DELIMITER;
}
