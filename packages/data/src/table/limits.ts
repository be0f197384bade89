import { refuse } from "../refusal.ts";

/** The most rows of a table. */
export const MOST_ROWS = 50_000_000;
/** The most bytes of a text file. */
export const MOST_TEXT_BYTES = 4e9;
/** The most bytes that a workbook may unpack to. A sheet holds only about a million rows. */
export const MOST_WORKBOOK_BYTES = 1e9;
/** The most characters of one row. */
export const LONGEST_ROW = 1 << 20;

/** Refuses `bytes` if they pass `limit`. `what` is the subject and verb of the message. */
export function checkSize(what: string, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  refuse(
    `${what} more than the size limit of ${limit / 1e9} GB. ` +
      "Keep only the columns that are needed, or take a shorter period.",
  );
}
