import { isMissing } from "../cells/kinds.ts";
import type { LifetimeSample } from "../contract.ts";
import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

const MOST_TYPES = 200;
const MOST_LIKELY_TYPES = 20;
const TYPE_NAME =
  /\b(type|typ|model|modell|make|manufacturer|vendor|supplier|brand|class|category|kind|group|family|variant|series|design|material)\b/;
const NOT_A_TYPE = /\b(notes?|comments?|remarks?|mode|cause|reason|status|state)\b/;

/** Whether a column might name types of asset, judged by its header and first cells. */
export function mayHoldTypes({ words, kind, sample }: Column): boolean {
  if (NOT_A_TYPE.test(words) || new Set(sample).size > MOST_LIKELY_TYPES) return false;
  return TYPE_NAME.test(words) || (kind === "text" && !sample.some(isMissing));
}

/** The rows of each value of a column, under its first spelling; undefined if there are more than `most` values. */
function rowsByValue(column: Column, most: number): Map<string, number[]> | undefined {
  const groups = new Map<string, [name: string, rows: number[]]>();
  column.scan((cell, row) => {
    const key = cell.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
    if (!groups.has(key)) groups.set(key, [cell, []]);
    groups.get(key)![1].push(row);
    return groups.size > most;
  });
  return groups.size > most ? undefined : new Map(groups.values());
}

/** Warns of an unread column that sorts the rows into a few kinds. */
export function warnOfTypes(table: Table, column: Column): void {
  const names = [...(rowsByValue(column, MOST_LIKELY_TYPES)?.keys() ?? [])].filter((name) => name !== "");
  if (names.length < 2 || names.length > table.rows / 2) return;
  table.warn(
    "unread-type-column",
    `The column ${quote(column.name)} looks like a type of asset (${quoteAll(names)}), but all rows were fitted ` +
      `together. A mixture can hide wear; for one result a type, give --by ${quote(column.name)}.`,
  );
}

/** Splits lifetimes by the values of a column, whatever their letter case and spacing. */
export function splitByType(table: Table, column: Column, all: LifetimeSample): Map<string, LifetimeSample> {
  const groups =
    rowsByValue(column, MOST_TYPES) ??
    refuse(
      `--by: the column ${quote(column.name)} has more than ${MOST_TYPES} values. Name a column of types, not of units.`,
    );
  const unnamed = groups.get("");
  if (unnamed) table.refuseCell(column, unnamed[0]!, "--by needs a type in every row");
  table.use("type", column, `${groups.size} ${groups.size > 1 ? "types" : "type"} of asset`);
  const sampleOf = (rows: readonly number[]): LifetimeSample => {
    const pick = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]!);
    const running = Uint8Array.from(rows, (row) => all.running[row]!);
    return { time: pick(all.time), upper: pick(all.upper), entry: pick(all.entry), count: pick(all.count), running };
  };
  const names = [...groups.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  return new Map(names.map((name) => [name, sampleOf(groups.get(name)!)]));
}
