import Papa from "papaparse";
import type { DecimalMark } from "../cells/numbers.ts";
import type { TableOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import { LONGEST_ROW } from "../table/limits.ts";
import { peek } from "../table/peek.ts";
import type { Bytes, Row, RowSource } from "../table/rows.ts";
import { cleanCell } from "./clean-cell.ts";
import { decodeText } from "./decode.ts";
import { findDelimiter, NO_DELIMITER, statedDelimiter } from "./find-delimiter.ts";

const CHARACTERS_EXAMINED = 1 << 16;
const EXCEL_SEPARATOR_LINE = /^"?sep=([^\n"])"?[^\n]*\n/i;
/** A comment as the Standard Workload Format writes it. */
const SEMICOLON_COMMENT = /^;( [^;\n]*)?$/gm;
const LAYOUTS: Readonly<Record<string, { readonly words: string; readonly usualMark?: DecimalMark }>> = {
  ",": { words: "separated by commas", usualMark: "." },
  ";": { words: "separated by semicolons", usualMark: "," },
  "\t": { words: "separated by tabs" },
  " ": { words: "separated by spaces" },
  [NO_DELIMITER]: { words: "in one column" },
};

function countLineBreaks(cells: readonly string[]): number {
  return cells.reduce((sum, cell) => (cell.includes("\n") ? sum + cell.split("\n").length - 1 : sum), 0);
}

/** Text with every line ending in `\n`, and without the zero character that separates a column's stored cells. */
async function* withPlainLineEnds(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const text of pieces) {
    if (text === "") continue;
    yield (afterReturn && text[0] === "\n" ? text.slice(1) : text).replace(/\r\n?/g, "\n").replaceAll("\0", " ");
    afterReturn = text.endsWith("\r");
  }
}

async function* batchesOf(name: string, pieces: AsyncIterable<string>, delimiter: string): AsyncGenerator<Row[]> {
  let line = 1;
  let unfinished = "";

  function refuseQuote(): never {
    return refuse(
      `${quote(name)}, line ${line}: a cell opens a quotation mark and does not close it at its end. ` +
        'Close it, and write a mark inside a cell as "".',
    );
  }

  function parse(text: string, isLast: boolean): Row[] {
    const parsed: Papa.ParseResult<string[]> = new Papa.Parser({ delimiter, newline: "\n" }).parse(text, 0, !isLast);
    const hasQuotes = text.includes('"');
    const rows: Row[] = [];
    parsed.data.forEach((raw, index) => {
      if (index === parsed.errors[0]?.row) refuseQuote();
      const cells = (delimiter === " " ? raw.filter((cell) => cell !== "") : raw).map(cleanCell);
      // A W3C log, as IIS writes it, puts this word before its header.
      if (cells[0] === "#Fields:") cells.shift();
      const isSeparatorLine = line === 1 && /^sep=/i.test(cells[0] ?? "");
      const isComment = delimiter !== ";" && raw[0]!.startsWith(";");
      if (!isSeparatorLine && !isComment && cells.some((cell) => cell !== "")) rows.push({ number: line, cells });
      line += 1 + (hasQuotes ? countLineBreaks(raw) : 0);
    });
    unfinished = text.slice(parsed.meta.cursor);
    if (unfinished.length > LONGEST_ROW) {
      if (unfinished.includes("\n")) refuseQuote();
      refuse(`${quote(name)}, line ${line}: the row is over ${LONGEST_ROW} characters long. Is this a table?`);
    }
    return rows;
  }

  for await (const piece of pieces) yield parse(unfinished + piece, false);
  yield parse(`${unfinished}\n`, true);
}

/** The rows of a text file, whose first bytes are `start`. */
export async function readDelimited(
  name: string,
  start: Uint8Array,
  bytes: Bytes,
  options: TableOptions,
): Promise<RowSource> {
  const text = await decodeText(bytes, options.encoding);
  const mayHoldZeros = options.encoding !== undefined || text.encoding().startsWith("utf-16");
  if (!mayHoldZeros && start.filter((byte) => byte < 9).length > 1 + start.length / 100) {
    refuse(`${quote(name)} holds binary data, not text. Save it as CSV in UTF-8.`);
  }
  const { head, all } = await peek(withPlainLineEnds(text.pieces), CHARACTERS_EXAMINED);
  const opening = head.join("").slice(0, CHARACTERS_EXAMINED);
  const delimiter =
    options.delimiter === undefined
      ? (EXCEL_SEPARATOR_LINE.exec(opening)?.[1] ?? findDelimiter(opening.replace(SEMICOLON_COMMENT, "")))
      : statedDelimiter(String(options.delimiter));
  const { words, usualMark } = LAYOUTS[delimiter] ?? { words: `separated by ${quote(delimiter)}` };
  return {
    batches: batchesOf(name, all, delimiter),
    rowWord: "line",
    usualMark,
    format: () => `${text.encoding().replace(/^utf.*|^w/, (part) => part.toUpperCase())} text ${words}`,
  };
}
