import type { Warning } from "@monro/simulation";
import { kindOfCell, kindOfCells } from "../cells/kinds.ts";
import type { ColumnUse, DataSource, TableFile, TableOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { Column, wordsOf } from "./column.ts";
import { findHeader, type Heading } from "./find-header.ts";
import { MOST_ROWS } from "./limits.ts";
import { openBytes, openRows } from "./open-rows.ts";
import { peek } from "./peek.ts";
import type { Row, RowSource } from "./rows.ts";

const ROWS_SAMPLED = 300;
const MOST_COLUMNS = 16_384;
const LONGEST_FOOTER = 10;
const RULE = /^[-=+:|_ ]*$|^```/;
const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|average|mean|median)\b:?$/i;
const NOTE = /^(#|\/\/)|\p{L}.*[\s:]|^\(\d+ rows?\)$|^(end|eof)$/iu;

/** A table whose header is known. Once its columns are chosen, `load` reads their cells. */
export class Table {
  readonly name: string;
  readonly options: TableOptions;
  readonly source: RowSource;
  readonly columns: readonly Column[];
  readonly warnings: Warning[] = [];
  /** The rows of data that were loaded. */
  rows = 0;
  private readonly heading: Heading;
  private readonly uses: ColumnUse[] = [];
  /** Where the rows' numbers in the file jump: from `row` on, a row's number is its index plus `shift`. */
  private readonly shifts: { row: number; shift: number }[] = [];

  constructor(name: string, options: TableOptions, source: RowSource, heading: Heading, first: readonly Row[]) {
    this.name = name;
    this.options = options;
    this.source = source;
    this.heading = heading;
    const data = first.slice(heading.firstData).filter((row) => !this.isFurniture(row));
    if (data.length === 0) refuse(`${quote(name)} has no rows of data.`);
    const width = heading.names.length || data.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    if (width > MOST_COLUMNS) refuse(`${quote(name)} has more than ${MOST_COLUMNS} columns. Is it a table?`);
    this.columns = Array.from({ length: width }, (_, index) => {
      const sample = data.map(({ cells }) => cells[index] ?? "");
      return new Column(index, heading.names[index] ?? "", sample, kindOfCells(sample));
    });
  }

  /** Reads the rest of the file, keeping the cells of `wanted`. */
  async load(wanted: readonly (Column | undefined)[]): Promise<void> {
    const kept = this.columns.filter((column) => wanted.includes(column));
    const skipped: Row[] = [];
    let footer: Row[] = [];
    let ahead = this.heading.firstData;
    for await (const batch of this.source.batches) {
      for (const row of batch) {
        if (ahead-- > 0 || this.isFurniture(row)) continue;
        if (this.isNote(row) && /^(#|\/\/)/.test(row.cells[0]!)) skipped.push(row);
        else if (this.isNote(row) && footer.length < LONGEST_FOOTER) footer.push(row);
        else {
          // Rows that looked like a footer had data after them, so they must pass as data.
          if (footer.length > 0) for (const held of footer) this.keep(held, kept);
          if (footer.length > 0) footer = [];
          this.keep(row, kept);
        }
      }
    }
    if (this.rows === 0) refuse(`${quote(this.name)} has no rows of data.`);
    this.reportSkipped([...skipped, ...footer]);
    if (this.heading.titlesLikeData > 2) {
      this.warn(
        "rows-skipped",
        `${this.heading.titlesLikeData} rows above the header look like data, and were left out.`,
      );
    }
  }

  /** Where a row of data is in the file. */
  placeOf(row: number): string {
    return `${this.source.rowWord} ${row + this.shifts.findLast((jump) => jump.row <= row)!.shift}`;
  }

  /** Refuses the file for one cell. `problem` follows "… is empty, but" or "… holds "x", but". */
  refuseCell(column: Column, row: number, problem: string): never {
    const cell = column.at(row);
    const content = cell === "" ? "is empty" : `holds ${quote(cell)}`;
    return refuse(
      `${quote(this.name)}, ${this.placeOf(row)}, column ${quote(column.name)}: the cell ${content}, but ${problem}.`,
    );
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message });
  }

  /** Records how a column was read. */
  use(role: string, column: Column, readAs: string): void {
    this.uses.push({ role, name: column.name, readAs });
  }

  describe(): DataSource {
    const { titles } = this.heading;
    const above = titles > 0 ? `, with ${titles} ${titles > 1 ? "rows" : "row"} of text above the header` : "";
    return { file: this.name, format: this.source.format() + above, rows: this.rows, columns: this.uses };
  }

  /** A ruled line, or the header again where files were joined. */
  private isFurniture({ cells }: Row): boolean {
    const { names } = this.heading;
    if (cells[0] === names[0] && names.every((name, index) => name === (cells[index] ?? ""))) return true;
    return cells.every((cell) => RULE.test(cell)) && (cells.length > 1 || cells[0]!.length > 2);
  }

  /** A row of totals, or a remark that stands alone in its row. */
  private isNote({ cells }: Row): boolean {
    const first = cells.find((cell) => cell !== "")!;
    if (SUMMARY.test(first)) return true;
    const alone = cells.findLastIndex((cell) => cell !== "") === cells.indexOf(first);
    return (alone || first.startsWith("# ")) && NOTE.test(first.slice(0, 200)) && kindOfCell(first) === "text";
  }

  private keep({ number, cells }: Row, kept: readonly Column[]): void {
    const width = this.columns.length;
    if (cells.length > width && cells.slice(width).some((cell) => cell !== "")) {
      refuse(
        `${quote(this.name)}, ${this.source.rowWord} ${number}: the row has ${cells.length} cells, but the table has ` +
          `${width} columns. Give each column a header, and put quotes around a cell that holds the delimiter.`,
      );
    }
    if (this.shifts.at(-1)?.shift !== number - this.rows)
      this.shifts.push({ row: this.rows, shift: number - this.rows });
    for (const column of kept) column.push(cells[column.index] ?? "");
    if (++this.rows > MOST_ROWS) {
      refuse(
        `${quote(this.name)} has more than the size limit of ${MOST_ROWS / 1e6} million rows. Take a shorter period.`,
      );
    }
  }

  private reportSkipped(skipped: readonly Row[]): void {
    const [first] = skipped;
    if (!first) return;
    const others = skipped.length > 1 ? `, and ${skipped.length - 1} more like it` : "";
    const text = quote(first.cells.filter((cell) => cell !== "").join(" "));
    this.warn(
      "rows-skipped",
      `Left out as a note or total: ${this.source.rowWord} ${first.number} (${text})${others}.`,
    );
  }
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
    const { head, all } = await peek(source.batches, ROWS_SAMPLED);
    const first = head.flat().slice(0, ROWS_SAMPLED);
    if (first.length === 0) refuse(`${quote(name)} is empty.`);
    const named = Object.entries(options).flatMap(([option, value]) =>
      option.endsWith("Column") ? [wordsOf(String(value))] : [],
    );
    const heading = findHeader(first, (words) => isKnown(words) || (/\p{L}/u.test(words) && named.includes(words)));
    return await use(new Table(name, options, { ...source, batches: all }, heading, first));
  } finally {
    await bytes.return(undefined);
  }
}
