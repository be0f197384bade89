import { quote, refuse } from "../refusal.ts";
import { joinBytes, peek } from "../table/peek.ts";
import type { Bytes } from "../table/rows.ts";

const BYTES_EXAMINED = 4096;
const BYTE_ORDER_MARKS: Readonly<Record<string, string>> = {
  "239,187": "utf-8",
  "255,254": "utf-16le",
  "254,255": "utf-16be",
};

/** A file's text. */
export interface DecodedText {
  readonly pieces: AsyncIterable<string>;
  /** The encoding; final only once all is read, since a file may begin as plain ASCII. */
  encoding(): string;
}

/** The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray. */
function unicodeEncoding(start: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS[start.subarray(0, 2).join()];
  const hasZeros = (parity: number): boolean =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4;
  return marked ?? (hasZeros(1) ? "utf-16le" : hasZeros(0) ? "utf-16be" : undefined);
}

/**
 * Decodes as marked or stated; otherwise as UTF-8, and as Windows-1252 from the first piece that is not UTF-8.
 * The libraries that detect encodings judge by the first bytes alone, and miss UTF-16 without a mark.
 */
export async function decodeText(bytes: Bytes, stated?: string): Promise<DecodedText> {
  const { head, all } = await peek(bytes, BYTES_EXAMINED);
  const known = unicodeEncoding(joinBytes(head).subarray(0, BYTES_EXAMINED)) ?? stated;
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(known, { fatal: known === undefined });
  } catch {
    refuse(`--encoding is ${quote(String(known))}, which is unknown. Give a name such as windows-1251 or shift_jis.`);
  }

  function decode(piece?: Uint8Array): string {
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      decoder = new TextDecoder("windows-1252");
      return decode(piece);
    }
  }

  async function* pieces(): AsyncGenerator<string> {
    for await (const piece of all) yield decode(piece);
    yield decode();
  }

  return { pieces: pieces(), encoding: () => decoder.encoding };
}
