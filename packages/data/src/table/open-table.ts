import type { TableFile, TableOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { wordsOf } from "./column.ts";
import { findHeader } from "./find-header.ts";
import { openBytes, openRows } from "./open-rows.ts";
import { peek } from "./peek.ts";
import type { Row } from "./rows.ts";
import { Table } from "./table.ts";
import { RowFilter } from "./where.ts";

/** The rows that tell the header and the kind of each column. More would slow the reading of wide tables. */
const ROWS_SAMPLED = 300;
const RULE = /^[-=+:|_ ]*$|^```/;

/** A ruled line, or the header again where files were joined. */
function isFurniture({ cells, faults }: Row, header: readonly string[] | undefined): boolean {
  if (header && cells[0] === header[0] && header.every((name, index) => name === (cells[index] ?? ""))) return true;
  return !faults && cells.every((cell) => RULE.test(cell)) && (cells.length > 1 || cells[0]!.length > 2);
}

async function* rowsWhere(batches: AsyncIterable<readonly Row[]>, keeps: (row: Row) => boolean): AsyncGenerator<Row[]> {
  for await (const batch of batches) yield batch.filter(keeps);
}

async function sampled(
  batches: AsyncIterable<readonly Row[]>,
): Promise<{ first: Row[]; all: AsyncIterable<readonly Row[]> }> {
  const { head, all } = await peek(batches, ROWS_SAMPLED);
  return { first: head.flat().slice(0, ROWS_SAMPLED), all };
}

/** Opens a table, hands it to `use`, and closes the file. `isKnown` tells the words of a likely header. */
export async function withTable<Result>(
  file: TableFile,
  options: TableOptions,
  isKnown: (words: string) => boolean,
  use: (table: Table) => Promise<Result>,
): Promise<Result> {
  const { name, bytes } = await openBytes(file);
  try {
    const source = await openRows({ name, bytes }, options);
    const opening = await sampled(source.batches);
    if (opening.first.length === 0) refuse(`${quote(name)} is empty.`);
    const named = Object.entries(options).flatMap(([option, value]) =>
      option.endsWith("Column") ? String(value).split("+").map(wordsOf) : [],
    );
    const isNamed = (words: string): boolean => /\p{L}/u.test(words) && named.includes(words);
    const heading = findHeader(opening.first, (words) => isKnown(words) || isNamed(words));
    const header = opening.first[heading.titles]?.cells;
    let ahead = heading.firstData;
    const data = await sampled(
      rowsWhere(opening.all, (row) => ahead-- <= 0 && !isFurniture(row, heading.firstData > 0 ? header : undefined)),
    );
    const whole = new Table(name, options, { ...source, batches: data.all }, heading, data.first);
    if (options.where === undefined) return await use(whole);

    const filter = new RowFilter(whole, options.where);
    const kept = await sampled(rowsWhere(data.all, (row) => filter.keeps(row)));
    if (kept.first.length === 0) filter.refuseEmpty(name);
    const names = whole.columns.map((column) => (column.words === "" ? "" : column.name));
    return await use(
      new Table(name, options, { ...source, batches: kept.all }, { ...heading, names }, kept.first, filter),
    );
  } finally {
    await bytes.return(undefined);
  }
}
