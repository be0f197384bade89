import type { Row } from "../table/rows.ts";
import { decodeText } from "../text/decode.ts";
import type { Archive } from "./zip.ts";

const MERGE = /<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)["']/g;
/** Enough to hold a tag that two pieces share. */
const OVERLAP = 200;

/** A row whose cells may still be filled in. */
export type SheetRow = Row & { readonly cells: string[] };

/** The index of the column in a reference such as `AB12`. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + reference.charCodeAt(at) - 64;
  return column - 1;
}

/** Cells that are merged over several rows. A sheet stores the value in the first of them alone. */
export class MergedCells {
  /** The first cell that was given the value of one above it, as its column's index and its row's number. */
  readonly firstFilled = new Map<number, number>();
  /** By the number of its first row: each range's last row, by its first column. */
  private readonly starts = new Map<number, Map<number, number>>();
  private readonly open = new Map<number, { last: number; text: string }>();

  /**
   * Gives the rows of a sheet the values of the ranges that cover them. The ranges are listed after the rows, so finding
   * them takes a pass of its own. That waits for the first empty cell under a full one, which many tables never have.
   */
  async *fill(archive: Archive, path: string, batches: AsyncIterable<SheetRow[]>): AsyncGenerator<Row[]> {
    let above: SheetRow | undefined;
    let isListed = false;
    for await (const batch of batches) {
      for (const row of batch) {
        if (!isListed && above?.cells.some((cell, column) => cell && !row.cells[column])) {
          await this.list(archive, path);
          isListed = true;
          this.fillRow(above);
        }
        if (isListed) this.fillRow(row);
        above = row;
      }
      yield batch;
    }
  }

  private async list(archive: Archive, path: string): Promise<void> {
    let text = "";
    for await (const piece of (await decodeText(archive.read(path))).pieces) {
      text = text.slice(-OVERLAP) + piece;
      if (!text.includes("mergeCell")) continue;
      for (const [, letters, first, last] of text.matchAll(MERGE)) {
        const ranges = this.starts.get(+first!) ?? new Map<number, number>();
        if (+last! > +first!) this.starts.set(+first!, ranges.set(columnOf(letters!), +last!));
      }
    }
  }

  private fillRow({ number, cells }: SheetRow): void {
    for (const [column, { last, text }] of this.open) {
      if (number > last) this.open.delete(column);
      else if (!cells[column]) {
        while (cells.length < column) cells.push("");
        cells[column] = text;
        if (!this.firstFilled.has(column)) this.firstFilled.set(column, number);
      }
    }
    for (const [column, last] of this.starts.get(number) ?? []) {
      if (cells[column]) this.open.set(column, { last, text: cells[column] });
    }
  }
}
