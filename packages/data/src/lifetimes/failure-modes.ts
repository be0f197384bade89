import { isMissing } from "../cells/kinds.ts";
import type { LifetimeSample } from "../contract.ts";
import { quoteAll } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { labelRows } from "./asset-types.ts";
import { codeOf, eventWordOf } from "./event-words.ts";
import { Outcome } from "./events.ts";

/** Each mode holds a copy of the whole table's ages. */
const MOST_MODES = 50;

/** Headers of a column that says why a unit failed. */
export const MODE_HEADER =
  /\b(modes?|causes?|mechanism|ursache|(failure|fault|defect) (type|code|reason)|failed (part|component))\b/;

/** What a cell of a column of modes says of its unit. One that names no mode is a unit that has not failed. */
function outcomeOf(cell: string): number {
  const word = isMissing(cell) ? "no" : eventWordOf(codeOf(cell), []);
  if (word === "removed") return Outcome.removed;
  // A single letter is as likely the name of a mode, among A, B and C.
  return (word === "no" || word === "running") && !/^\p{L}$/u.test(cell) ? Outcome.running : Outcome.failed;
}

/** The outcomes of a table whose only word on them is the column of modes. */
export function outcomesFromModes(table: Table, column: Column): Uint8Array {
  const [names, labels] = labelRows(table, column, "--mode-column", MOST_MODES);
  const outcomes = names.map(outcomeOf);
  const unfailed = names.filter((_, label) => outcomes[label] !== Outcome.failed);
  table.use("event", column, unfailed.length > 0 ? `${quoteAll(unfailed)} = not failed` : "every row failed");
  return labels.map((label) => outcomes[label]!);
}

/**
 * Whether the column of `--by` holds modes and not types: a unit that has not failed has a type, but no mode.
 * Where all have failed, only the header can tell.
 */
export function holdsModes(column: Column, { upper }: LifetimeSample, rows: Uint32Array): boolean {
  const isUnfailed = new Set(rows.filter((_, place) => upper[place] === Infinity));
  let hasType = false;
  column.scan((cell, row) => {
    hasType = isUnfailed.has(row) && outcomeOf(cell) === Outcome.failed;
    return hasType;
  });
  const namesNoMode = column.sample.some((cell, row) => !isUnfailed.has(row) && isMissing(cell));
  return !hasType && (MODE_HEADER.test(column.words) || (isUnfailed.size > 0 && !namesNoMode));
}

/**
 * The lifetimes under each mode, as competing risks: a unit that failed in another way had survived this one until
 * then, so it is censored at the last age at which it worked.
 */
export function splitByMode(
  table: Table,
  column: Column,
  all: LifetimeSample,
  rows: Uint32Array,
): Map<string, LifetimeSample> {
  const [names, labels] = labelRows(table, column, "--mode-column", MOST_MODES);
  const failing = new Set<number>();
  all.upper.forEach((end, place) => {
    if (end === Infinity) return;
    const label = labels[rows[place]!]!;
    if (!failing.has(label) && isMissing(names[label]!))
      table.refuseCell(column, rows[place]!, 'the unit failed, so it needs a mode. Write "unknown" if none is known');
    failing.add(label);
  });
  table.use(
    "mode",
    column,
    `${failing.size} ${failing.size > 1 ? "modes" : "mode"} of failure; under each, all other rows count as not failed`,
  );
  const under = (label: number): LifetimeSample => ({
    ...all,
    upper: all.upper.map((end, place) => (labels[rows[place]!] === label ? end : Infinity)),
  });
  return new Map(names.flatMap((name, label) => (failing.has(label) ? [[name, under(label)] as const] : [])));
}
