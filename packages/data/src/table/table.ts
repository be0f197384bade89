import type { Warning } from "@monro/simulation";
import { kindOfCell, kindOfCells } from "../cells/kinds.ts";
import type { ColumnUse, DataSource, TableOptions } from "../contract.ts";
import { lowerBound } from "../lower-bound.ts";
import { quote, refuse } from "../refusal.ts";
import { Column } from "./column.ts";
import type { Heading } from "./find-header.ts";
import { MOST_ROWS } from "./limits.ts";
import type { Row, RowSource } from "./rows.ts";
import { findSumRows } from "./sum-rows.ts";

const MOST_COLUMNS = 16_384;
const LONGEST_FOOTER = 10;
/** Of a column that is not read, the first rows are looked at and then one in so many, which costs little time. */
const [ROWS_WATCHED, WATCH_STRIDE] = [5000, 97];
const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|average|mean|median)\b:?$/i;
const MAYBE_SUMMARY = /total|\bsum|gesamt/i;
const NOTE = /^(#|\/\/)|\p{L}.*[\s:]|^\(\d+ rows?\)$|^(end|eof)$/iu;
/** A table with more rows that look like totals has none: its cells are merely sparse. */
const MOST_SUM_ROWS = 1000;

/** A header may be aligned by doubled delimiters. Its empty names are dropped if the rest then fit the rows exactly. */
function alignedNames(names: readonly string[], data: readonly Row[]): readonly string[] {
  const given = names.filter((name) => name !== "");
  const isAligned = ({ cells }: Row): boolean =>
    cells.length === given.length && cells.every((cell, index) => cell !== "" || names[index] !== "");
  return names.at(-1) !== "" && data.filter(isAligned).length > data.length / 2 ? given : names;
}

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
  private readonly filter: { report(table: Table): void } | undefined;
  private uses: [Column, ColumnUse][] = [];
  /** Where the rows' numbers in the file jump: from each of `rows` on, a row's number is its index plus the shift. */
  private jumps = { rows: [] as number[], shifts: [] as number[] };

  constructor(
    name: string,
    options: TableOptions,
    source: RowSource,
    heading: Heading,
    first: readonly Row[],
    filter?: Table["filter"],
  ) {
    this.name = name;
    this.options = options;
    this.source = source;
    this.heading = heading;
    this.filter = filter;
    if (first.length === 0) refuse(`${quote(name)} has no rows of data.`);
    const names = source.rowWord === "line" ? alignedNames(heading.names, first) : heading.names;
    const width = names.length || first.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    if (width > MOST_COLUMNS) refuse(`${quote(name)} has more than ${MOST_COLUMNS} columns. Is it a table?`);
    this.columns = Array.from({ length: width }, (_, index) => {
      const sample = first.map(({ cells }) => cells[index] ?? "");
      const column = new Column(index, names[index] ?? "", sample, kindOfCells(sample));
      for (const row of first) this.noteFault(row, column);
      return column;
    });
  }

  /** The columns that nothing has used so far. */
  get unused(): Column[] {
    return this.columns.filter((column) => !this.uses.some(([used]) => used === column));
  }

  /**
   * Reads the rest of the file, keeping the cells of `wanted`, in which a faulty cell is refused, and of `optional`.
   * `isSkipped` may leave out rows.
   */
  async load(
    wanted: readonly (Column | undefined)[],
    optional: readonly (Column | undefined)[] = [],
    isSkipped?: (cells: readonly string[]) => boolean,
  ): Promise<void> {
    const needed = this.columns.filter((column) => wanted.includes(column));
    const kept = this.columns.filter((column) => wanted.includes(column) || optional.includes(column));
    const skipped: [number: number, text: string][] = [];
    const skip = ({ number, cells }: Row): unknown => skipped.push([number, cells.filter(Boolean).join(" ")]);
    const [hidden, marked] = [[] as number[], [] as number[]];
    let footer: Row[] = [];
    let filledBefore = 0;
    const keep = (row: Row): void => {
      const filled = row.cells.reduce((count, cell) => count + Number(cell !== ""), 0);
      if (filled < filledBefore || MAYBE_SUMMARY.test(row.cells[0]!)) marked.push(this.rows);
      filledBefore = filled;
      if (row.isHidden) hidden.push(row.number);
      this.keep(row, kept);
    };
    for await (const batch of this.source.batches) {
      for (const row of batch) {
        const isNote = this.isNote(row);
        if (row.isSummary || (isNote && /^(#|\/\/)/.test(row.cells[0]!))) skip(row);
        else if (isNote && footer.length < LONGEST_FOOTER) footer.push(row);
        else if (!isSkipped?.(row.cells)) {
          // Rows that looked like a footer had data after them, so they must pass as data.
          if (footer.length > 0) footer.forEach(keep);
          if (footer.length > 0) footer = [];
          keep(row);
        }
      }
    }
    const faulty = needed.find(({ fault }) => fault);
    if (faulty) refuse(`${quote(this.name)}, ${faulty.fault}.`);
    if (this.rows === 0) refuse(`${quote(this.name)} has no rows of data.`);
    const sums = findSumRows(needed, this.rows, marked.length > MOST_SUM_ROWS ? [] : marked);
    for (const row of sums) skip({ number: this.numberOf(row), cells: kept.map((column) => column.at(row)) });
    if (sums.length > 0) this.dropRows(new Set(sums), kept);
    footer.forEach(skip);
    this.reportLayout(skipped, hidden, needed);
    this.filter?.report(this);
  }

  /** The number of a row of data in the file: its line, or its row in the sheet. */
  numberOf(row: number): number {
    return row + this.jumps.shifts[lowerBound(this.jumps.rows, row + 1) - 1]!;
  }

  /** Where a row of data is in the file. */
  placeOf(row: number): string {
    return `${this.source.rowWord} ${this.numberOf(row)}`;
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
    this.uses.push([column, { role, name: column.name, readAs }]);
  }

  /** Replaces what was recorded of a column's further uses by a remark on the first. */
  reword(column: Column, remark: string): void {
    const [, { role, readAs }] = this.uses.find(([used]) => used.index === column.index)!;
    this.uses = this.uses.filter(([used]) => used.index !== column.index);
    this.use(role, column, `${readAs}; ${remark}`);
  }

  describe(): DataSource {
    const { titles } = this.heading;
    const above = titles > 0 ? `, with ${titles} ${titles > 1 ? "rows" : "row"} of text above the header` : "";
    return {
      file: this.name,
      format: this.source.format() + above,
      rows: this.rows,
      columns: this.uses.map(([, use]) => use),
      unused: this.unused.filter(({ words, kind }) => words !== "" || kind !== "missing").map(({ name }) => name),
    };
  }

  /** A row of totals, or a remark that stands alone in its row. */
  private isNote({ cells, faults }: Row): boolean {
    const first = cells[0] || (cells.find((cell) => cell !== "") ?? "");
    if (SUMMARY.test(first)) return true;
    const alone =
      !faults && !(cells[0] && cells[1]) && cells.findLastIndex((cell) => cell !== "") === cells.indexOf(first);
    return (alone || first.startsWith("# ")) && NOTE.test(first.slice(0, 200)) && kindOfCell(first) === "text";
  }

  private noteFault({ number, faults, isSummary, cells }: Row, column: Column): void {
    const fault = faults?.get(column.index);
    if (!fault || isSummary || cells.some((cell) => SUMMARY.test(cell))) return;
    let letters = "";
    for (let rest = column.index; rest >= 0; rest = Math.floor(rest / 26) - 1)
      letters = String.fromCharCode(65 + (rest % 26)) + letters;
    column.fault ??= `row ${number}, column ${quote(column.name)}: the cell ${fault} (${letters}${number})`;
  }

  private keep(row: Row, kept: readonly Column[]): void {
    const { number, cells } = row;
    const width = this.columns.length;
    if (cells.length > width && cells.slice(width).some((cell) => cell !== "")) {
      refuse(
        `${quote(this.name)}, ${this.source.rowWord} ${number}: the row has ${cells.length} cells, but the table has ` +
          `${width} columns. Give each column a header, and put quotes around a cell that holds the delimiter.`,
      );
    }
    if (row.faults) for (const column of kept) this.noteFault(row, column);
    const isWatched = this.rows < ROWS_WATCHED || this.rows % WATCH_STRIDE === 0;
    for (const column of isWatched ? this.columns : kept) column.push(cells[column.index] ?? "");
    this.count(number);
  }

  private count(number: number): void {
    if (this.jumps.shifts.at(-1) !== number - this.rows) {
      this.jumps.rows.push(this.rows);
      this.jumps.shifts.push(number - this.rows);
    }
    if (++this.rows > MOST_ROWS) {
      refuse(
        `${quote(this.name)} has more than the size limit of ${MOST_ROWS / 1e6} million rows. Take a shorter period.`,
      );
    }
  }

  private dropRows(dropped: ReadonlySet<number>, kept: readonly Column[]): void {
    const numbers = Array.from({ length: this.rows }, (_, row) => this.numberOf(row));
    for (const column of this.rows <= ROWS_WATCHED ? this.columns : kept) column.drop(dropped);
    [this.rows, this.jumps] = [0, { rows: [], shifts: [] }];
    for (const number of numbers.filter((_, row) => !dropped.has(row))) this.count(number);
  }

  /** Warns of rows that were left out, and of what the sheet shows otherwise than it was read. */
  private reportLayout(skipped: readonly [number, string][], hidden: readonly number[], read: readonly Column[]): void {
    const { titlesLikeData } = this.heading;
    if (skipped[0]) {
      const [number, text] = skipped[0];
      const others = skipped.length > 1 ? `, and ${skipped.length - 1} more like it` : "";
      this.warn(
        "rows-skipped",
        `Left out as a note or total: ${this.source.rowWord} ${number} (${quote(text)})${others}.`,
      );
    }
    if (titlesLikeData > 2)
      this.warn("rows-skipped", `${titlesLikeData} rows above the header look like data, and were left out.`);
    if (hidden.length > 0) {
      this.warn(
        "hidden-rows",
        `The sheet has ${hidden.length} hidden ${hidden.length > 1 ? "rows" : "row"}, from row ${hidden[0]} on. Hidden ` +
          "rows were read like the others. To leave them out, delete them, or state the sheet's filter with --where.",
      );
    }
    for (const { index, name } of read) {
      const row = this.source.firstMerged?.get(index) ?? 0;
      if (row < this.numberOf(0)) continue;
      this.warn(
        "merged-cells",
        `The column ${quote(name)} has merged cells, first in row ${row}. Each row that such a cell covers was given ` +
          "its value. If the value is meant for them all together, unmerge the cells and fill in each.",
      );
    }
  }
}
