import { isMissing } from "../cells/kinds.ts";
import { quote, quoteAll } from "../refusal.ts";
import type { Column } from "./column.ts";
import { isIdentifier } from "./column-picker.ts";
import type { Table } from "./table.ts";

/** Headers of numbers that only describe a row. Numbers under any other header may bear on the answer. */
const MEASURE =
  /\b(\w*cost|price|usd|eur|revenue|temp\w*|volt\w*|pressure|humidity|stress|load|speed|rpm|power|energy|k?wh?|kv|length|width|thickness|depth|diameter|(file|response|body|payload|request|packet|pipe) size|bytes?|[kmg]i?b|mem\w*|rss|tokens?|port|pid|code|status|state|year|month|score|rating|priority|version|zip|phone|lat|lon|percent|pct|id|serial|work order|wo|ticket)\b/;

/** So many different values tell all that is asked of a column, and more would only take memory. */
const MOST_VALUES = 20_000;

/** What is known of a column that no role took. */
export interface Unused {
  readonly column: Column;
  /** Its header, in lower-case words. */
  readonly words: string;
  /** The different values among the cells that were looked at, whatever their letter case, leaving out empty ones. */
  readonly values: readonly string[];
  /** How many of those cells are not empty. */
  readonly filled: number;
  /** Whether it holds whole numbers, not all 0 or 1, and its header does not say what they measure. */
  readonly mayCount: boolean;
  /** Whether it holds other numbers, and its header does not say what they measure. */
  readonly mayMeasure: boolean;
}

/** One way in which a column could change the answer. */
export interface Concern {
  /** The code of the warning. */
  readonly code: string;
  applies(unused: Unused): boolean;
  /** What the column may mean and which flag reads it, to follow "The column … was not used." */
  advice(name: string, unused: Unused): string;
}

function describe(column: Column): Unused {
  const spellings = new Map<string, string>();
  let filled = 0;
  column.scan((cell) => {
    if (isMissing(cell)) return false;
    filled++;
    if (!spellings.has(cell.toLowerCase())) spellings.set(cell.toLowerCase(), cell);
    return spellings.size > MOST_VALUES;
  });
  const values = [...spellings.values()];
  const isWhole = values.every((cell) => /^(\d{1,9}([.,]0+)?|\d{1,3}([,. ]\d{3})+)$/.test(cell));
  // Row numbers keep rising where --where has taken some out.
  const numbersRows =
    filled > 10 &&
    values.length === filled &&
    values.every((cell, at) => at === 0 || (+cell > +values[at - 1]! && +cell <= 2 * filled));
  // "No." may head a count too, so it takes values that never repeat to make a column of labels.
  const isExplained = numbersRows || (isIdentifier(column) && values.length === filled) || MEASURE.test(column.words);
  const mayCount = !isExplained && isWhole && values.some((cell) => !(+cell <= 1));
  const mayMeasure = !isExplained && !isWhole && column.kind === "number";
  return { column, words: column.words, values, filled, mayCount, mayMeasure };
}

/**
 * The one rule for the columns that were not read: each is named in the result's `source`, and each that could change
 * the answer brings a warning with the flag that reads it. A column raises the first of `concerns` that applies.
 */
export function warnOfUnused(table: Table, concerns: readonly Concern[]): void {
  const raised = new Map<Concern, Unused[]>();
  for (const unused of table.unused.map(describe)) {
    const { fault, kind, name } = unused.column;
    if (fault && kind === "missing")
      table.warn("unread-formulas", `The column ${quote(name)} was not used. In ${fault}.`);
    const concern = unused.filled > 0 && concerns.find(({ applies }) => applies(unused));
    if (concern) raised.set(concern, [...(raised.get(concern) ?? []), unused]);
  }
  for (const [{ code, advice }, [first, ...others]] of raised) {
    const name = quote(first!.column.name);
    const also = others.length > 0 ? ` The same goes for ${quoteAll(others.map(({ column }) => column.name))}.` : "";
    table.warn(code, `The column ${name} was not used. ${advice(name, first!)}${also}`);
  }
}
