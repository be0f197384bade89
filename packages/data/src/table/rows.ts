import type { DecimalMark } from "../cells/numbers.ts";

/** A file's content, a piece at a time. */
export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** An opened file. */
export interface OpenFile {
  readonly name: string;
  readonly bytes: AsyncGenerator<Uint8Array>;
}

/** One row of a file. */
export interface Row {
  /** Where the user finds it: its line in a text file, or its row in a sheet. */
  readonly number: number;
  readonly cells: readonly string[];
  readonly isHidden?: boolean;
  /** Whether a formula in it sums up other rows. */
  readonly isSummary?: boolean;
  /** By the index of their column, the cells that hold no value although they should, and why. */
  readonly faults?: ReadonlyMap<number, string>;
}

/** The rows of a file of any format, with trimmed cells and without the empty ones. */
export interface RowSource {
  readonly batches: AsyncIterable<readonly Row[]>;
  /** By the index of a column, the first row in it that was given the value of a merged cell. */
  readonly firstMerged?: ReadonlyMap<number, number>;
  /** The indices of the columns in which a workbook holds text such as 1.234, whose point may stand between thousands. */
  readonly pointedTexts?: ReadonlySet<number>;
  readonly rowWord: "line" | "row";
  /** The decimal mark that usually goes with this format. */
  readonly usualMark?: DecimalMark;
  /** The format in words; complete only once every row was read. */
  format(): string;
}
