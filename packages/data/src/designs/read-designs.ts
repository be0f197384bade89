import { nearestName, suggestName, type Warning } from "@monro/simulation";
import { type DecimalMark, parseNumber } from "../cells/numbers.ts";
import { decimalMarkOf } from "../columns/decimal-mark.ts";
import type { TableFile, TableOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { type Column, wordsOf } from "../table/column.ts";
import { withTable } from "../table/open-table.ts";
import type { Table } from "../table/table.ts";

/** A row of a table of designs. */
export interface DesignRow {
  readonly name: string;
  /** Where it stands in the file, for messages. */
  readonly place: string;
  /** The values of its filled cells. */
  readonly settings: Readonly<Record<string, unknown>>;
}

/** What a column may set, such as `nurses` or `rates[2]`, each with the model's own value to show its kind. */
type Examples = ReadonlyMap<string, unknown>;

const NAME = /^((design|scenario|option|alternative|variant|case|plan)( name| id)?|name|label|id)$/;
const REMARK = /^(notes?|comments?|remarks?|description)$/;
const TRUTHS = new Map(Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }));

const squeezed = (header: string): string => wordsOf(header).replaceAll(" ", "");

/** The parameter that a header names: as it is spelled, or else in any letter case and spacing, with any unit in brackets. */
function parameterOf({ name }: Column, examples: Examples): string | undefined {
  if (examples.has(name)) return name;
  const spellings = [name, name.replace(/\s*\(.*\)$/, "")].map(squeezed).filter(Boolean);
  const alike = [...examples.keys()].filter((parameter) => spellings.includes(squeezed(parameter)));
  return alike.length === 1 ? alike[0] : undefined;
}

/** The column of names, among those that are no parameter: one that says so, or a first one of text. */
function nameColumn(others: readonly Column[], examples: Examples): Column | undefined {
  const isFirstText = ({ index, kind, name, words }: Column): boolean =>
    index === 0 && (words === "" || (kind === "text" && nearestName(name, examples.keys()) === undefined));
  return (
    others.find(({ words }) => NAME.test(words)) ?? others.find((one) => one.kind !== "missing" && isFirstText(one))
  );
}

/** The items of a list in one cell. Where semicolons part them, a comma is a decimal mark. */
function itemsOf(cell: string): { items: string[]; mark: DecimalMark } {
  const text = cell.replace(/^\[\s*|\s*\]$/g, "");
  const separator = [";", ","].find((candidate) => text.includes(candidate)) ?? /\s+/;
  const mark = separator === ";" && text.includes(",") ? "," : ".";
  return { items: text.split(separator).map((item) => item.trim()), mark };
}

/** Reads a column's cells as values of the example's kind. An empty cell gives `undefined`. */
function valuesOf(table: Table, column: Column, example: unknown): unknown[] {
  const mark = typeof example === "number" ? decimalMarkOf(table, column, parseNumber) : ".";
  const read = (cell: string, row: number): unknown => {
    const refuseAs = (wanted: string): never => table.refuseCell(column, row, `must be ${wanted}`);
    if (typeof example === "boolean") return TRUTHS.get(cell.toLowerCase()) ?? refuseAs("true or false");
    if (typeof example === "number") {
      const number = parseNumber(cell, mark);
      return Number.isNaN(number) ? refuseAs("a number, or empty for the model's own value") : number;
    }
    if (typeof example !== "object" || typeof (example as ArrayLike<unknown>)[0] !== "number") return cell;
    const list = itemsOf(cell);
    const numbers = list.items.map((item) => parseNumber(item, list.mark));
    return numbers.some(Number.isNaN) ? refuseAs("a list of numbers, such as 1;2;3") : numbers;
  };
  const values: unknown[] = [];
  column.scan((cell, row) => void values.push(cell === "" ? undefined : read(cell, row)));
  return values;
}

/** Reads a table with a row for each design and a column for each parameter that they set. */
export function readDesigns(
  file: TableFile,
  options: TableOptions,
  examples: Examples,
): Promise<{ rows: DesignRow[]; warnings: Warning[] }> {
  const known = new Set([...examples.keys()].map(squeezed));
  const isKnown = (words: string): boolean => NAME.test(words) || known.has(words.replaceAll(" ", ""));
  return withTable(file, options, isKnown, async (table) => {
    const columns = new Map<string, Column>();
    const others: Column[] = [];
    for (const column of table.unused) {
      const parameter = parameterOf(column, examples);
      if (parameter === undefined) others.push(column);
      else if (columns.has(parameter)) refuse(`${quote(table.name)} has two columns for ${quote(parameter)}.`);
      else columns.set(parameter, column);
    }
    const names = nameColumn(others, examples);
    const isIdle = ({ words, kind }: Column): boolean => REMARK.test(words) || (words === "" && kind === "missing");
    const stray = others.find((column) => column !== names && !isIdle(column));
    if (stray) {
      const parameters = [...examples.keys()].filter((name) => !name.endsWith("]"));
      const fault = stray.words === "" ? "has no header" : "is not a parameter of the model";
      refuse(`${quote(table.name)}: the column ${quote(stray.name)} ${fault}. ${suggestName(stray.name, parameters)}`);
    }
    if (columns.size === 0) refuse(`${quote(table.name)} has no column that is named after a parameter of the model.`);

    await table.load([names, ...columns.values()]);
    const values = Array.from(columns, ([name, column]) => ({
      name,
      all: valuesOf(table, column, examples.get(name)),
    }));
    const titles: string[] = [];
    names?.scan((cell) => void titles.push(cell));
    const rows = Array.from({ length: table.rows }, (_, row) => ({
      name: titles[row] || `design ${row + 1}`,
      place: `${quote(table.name)}, ${table.placeOf(row)}`,
      settings: Object.fromEntries(
        values.flatMap(({ name, all }) => (all[row] === undefined ? [] : [[name, all[row]]])),
      ),
    }));
    return { rows, warnings: table.warnings };
  });
}
