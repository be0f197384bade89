import { isMissing, type Kind, kindOfCells } from "../cells/kinds.ts";

const CELLS_PER_BLOCK = 4096;
const SEPARATOR = "\0";

/** A header in lower-case words without accents or punctuation: "installDate (UTC)" gives "install date utc". */
export function wordsOf(header: string): string {
  return header
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

/**
 * A column of a table. Its cells stay text until all are known, since the last one may settle how the first is read.
 * They are packed into blocks of bytes, which cost no more memory than the file does.
 */
export class Column {
  readonly index: number;
  /** Its header, or its number from 1 where it has none. */
  readonly name: string;
  readonly words: string;
  /** Its first cells. */
  readonly sample: readonly string[];
  /** What most of those look like. */
  readonly kind: Kind;
  /** Its first cell that holds an error or a formula without a value, in words. */
  fault: string | undefined;
  private blocks: Uint8Array[] = [];
  private open: string[] = [];

  constructor(index: number, header: string, sample: readonly string[], kind: Kind) {
    this.index = index;
    this.name = header === "" ? String(index + 1) : header.replace(/[\n\r]+/g, " ");
    this.words = wordsOf(header);
    this.sample = sample;
    this.kind = kind;
  }

  push(cell: string): void {
    if (this.open.push(cell) < CELLS_PER_BLOCK) return;
    this.blocks.push(new TextEncoder().encode(this.open.join(SEPARATOR)));
    this.open = [];
  }

  /** Removes the cells of some rows. */
  drop(rows: ReadonlySet<number>): void {
    const cells: string[] = [];
    this.scan((cell, row) => void (rows.has(row) || cells.push(cell)));
    [this.blocks, this.open] = [[], []];
    for (const cell of cells) this.push(cell);
  }

  /** Visits the cells in order, until `visit` returns true. */
  scan(visit: (cell: string, row: number) => unknown): void {
    let row = 0;
    for (let block = 0; block <= this.blocks.length; block++) {
      for (const cell of this.cellsOf(block)) if (visit(cell, row++) === true) return;
    }
  }

  /** What the cells look like, where the first ones are all empty. */
  kindOfAll(): Kind {
    const filled: string[] = [];
    this.scan((cell) => !isMissing(cell) && /\d/.test(cell) && filled.push(cell) >= this.sample.length);
    return kindOfCells(filled);
  }

  at(row: number): string {
    return this.cellsOf(Math.floor(row / CELLS_PER_BLOCK))[row % CELLS_PER_BLOCK]!;
  }

  private cellsOf(block: number): readonly string[] {
    const bytes = this.blocks[block];
    return bytes ? new TextDecoder().decode(bytes).split(SEPARATOR) : this.open;
  }
}
