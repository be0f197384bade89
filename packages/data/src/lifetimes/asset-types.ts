import type { LifetimeSample } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

/** Each type is fitted and shown on its own, so more would take minutes and be read by nobody. */
const MOST_TYPES = 200;

/** The rows of each value of a column, under its first spelling; undefined if there are more than `most` values. */
export function rowsByValue(column: Column, most: number): Map<string, number[]> | undefined {
  const groups = new Map<string, [name: string, rows: number[]]>();
  column.scan((cell, row) => {
    const key = cell.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
    if (!groups.has(key)) groups.set(key, [cell, []]);
    groups.get(key)![1].push(row);
    return groups.size > most;
  });
  return groups.size > most ? undefined : new Map(groups.values());
}

/** The values of a column in a reader's order, and each row's place among them. */
export function labelRows(table: Table, column: Column, flag: string, most: number): [string[], Uint8Array] {
  const groups =
    rowsByValue(column, most) ??
    refuse(
      `${flag}: the column ${quote(column.name)} has more than ${most} values. Name a column of kinds, not of units.`,
    );
  const names = [...groups.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const labels = new Uint8Array(table.rows);
  for (const [label, name] of names.entries()) for (const row of groups.get(name)!) labels[row] = label;
  return [names, labels];
}

function subset(all: LifetimeSample, places: readonly number[]): LifetimeSample {
  const pick = (values: ArrayLike<number>): number[] => places.map((place) => values[place]!);
  const { time, upper, entry, count, running, assetAge, line, names } = all;
  return {
    time: new Float64Array(pick(time)),
    upper: new Float64Array(pick(upper)),
    entry: new Float64Array(pick(entry)),
    count: new Float64Array(pick(count)),
    running: new Uint8Array(pick(running)),
    ...(assetAge && { assetAge: new Float64Array(pick(assetAge)) }),
    ...(line && { line: new Uint32Array(pick(line)) }),
    ...(names && { names }),
  };
}

/** Splits lifetimes, which came from the table's `rows`, by a column's values, whatever their letter case and spacing. */
export function splitByType(
  table: Table,
  column: Column,
  all: LifetimeSample,
  rows: Uint32Array,
): Map<string, LifetimeSample> {
  const [names, labels] = labelRows(table, column, "--by", MOST_TYPES);
  if (names[0] === "") table.refuseCell(column, labels.indexOf(0), "--by needs a type in every row");
  table.use("type", column, `${names.length} ${names.length > 1 ? "types" : "type"} of asset`);
  const places = names.map((): number[] => []);
  for (let place = 0; place < rows.length; place++) places[labels[rows[place]!]!]!.push(place);
  return new Map(names.map((name, label) => [name, subset(all, places[label]!)]));
}
