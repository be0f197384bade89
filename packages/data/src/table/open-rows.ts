import { openFile } from "#open-file";
import type { TableFile, TableOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { checkSize, MOST_TEXT_BYTES, MOST_WORKBOOK_BYTES } from "./limits.ts";
import { joinBytes, peek } from "./peek.ts";
import type { Bytes, OpenFile, RowSource } from "./rows.ts";

const SIGNATURE_BYTES = 4096;
const BLOB_PIECE = 1 << 16;
const SAVE_AGAIN = "Save it as CSV or .xlsx.";

/** Formats that are mistaken for tables, by how they begin. */
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\xd0\xcf.\xe0/, `an old .xls workbook, or one with a password. ${SAVE_AGAIN}`],
  [/^%PDF/, `a PDF document. ${SAVE_AGAIN}`],
  [/^PAR1/, `a Parquet file. ${SAVE_AGAIN}`],
  [/^SQLite format/, "a database. Export the table as CSV."],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i, `a web page or XML. ${SAVE_AGAIN}`],
  [/^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"/, "JSON. Convert it to CSV."],
];

async function* bytesOfBlob(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < blob.size; start += BLOB_PIECE) {
    yield new Uint8Array(await blob.slice(start, start + BLOB_PIECE).arrayBuffer());
  }
}

async function* limited(what: string, bytes: Bytes, limit: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of bytes) {
    size += piece.length;
    checkSize(what, size, limit);
    yield piece;
  }
}

/** Opens whatever a user may pass as a table. */
export async function openBytes(file: TableFile): Promise<OpenFile> {
  if (file instanceof Blob) {
    const name = "name" in file ? String(file.name) : "the data";
    checkSize(`${quote(name)} holds`, file.size, MOST_TEXT_BYTES);
    return { name, bytes: bytesOfBlob(file) };
  }
  if (typeof file === "string" || file instanceof URL) return openFile(file);
  return refuse(`The file must be a path, a file URL, a Blob, or "-" for standard input; got ${quote(String(file))}.`);
}

/** Tells the format from the content, never from the name, and starts to read rows. */
export async function openRows({ name, bytes }: OpenFile, options: TableOptions): Promise<RowSource> {
  const { head, all } = await peek(bytes, SIGNATURE_BYTES);
  const start = joinBytes(head).subarray(0, SIGNATURE_BYTES);
  const signature = String.fromCharCode(...start);
  if (signature.startsWith("PK\x03\x04")) {
    const { readWorkbook } = await import("../workbook/workbook.ts");
    const whole = await peek(limited(`The workbook ${quote(name)} holds`, all, MOST_WORKBOOK_BYTES), Infinity);
    return readWorkbook(name, joinBytes(whole.head), options.sheet);
  }
  if (signature.startsWith("\x1f\x8b")) refuse(`${quote(name)} is compressed. Unpack it, or pipe it in through zcat.`);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(signature));
  if (other) refuse(`${quote(name)} is ${other[1]}`);
  if (options.sheet !== undefined) refuse(`${quote(name)} is a text file and has no sheets. Leave out --sheet.`);
  const { readDelimited } = await import("../text/delimited.ts");
  return readDelimited(name, start, limited(`${quote(name)} holds`, all, MOST_TEXT_BYTES), options);
}
