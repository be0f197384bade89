import { quote, refuse } from "../refusal.ts";
import type { Bytes } from "../table/rows.ts";

/** A file's text, with every line ending in `\n`. */
export interface DecodedText {
  readonly pieces: AsyncIterable<string>;
  /** The encoding; final only once all is read, since a file may begin as plain ASCII. */
  encoding(): string;
}

/** The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray. */
function unicodeEncoding(start: Uint8Array): string | undefined {
  if (start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf) return "utf-8";
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  const zeros = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > start.length / 4) return "utf-16le";
  return zeros(0) > start.length / 4 ? "utf-16be" : undefined;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    return refuse(`--encoding is ${quote(encoding)}, which is unknown. Give a name such as windows-1251 or shift_jis.`);
  }
}

/** Decodes as stated or marked; otherwise as UTF-8, and as Windows-1252 from the first piece that is not UTF-8. */
export function decodeText(name: string, start: Uint8Array, bytes: Bytes, stated?: string): DecodedText {
  const known = unicodeEncoding(start) ?? stated;
  if (known === undefined && start.filter((byte) => byte < 9).length > 1 + start.length / 100) {
    refuse(`${quote(name)} holds binary data, not text. Save it as CSV in UTF-8.`);
  }
  let decoder = known === undefined ? new TextDecoder("utf-8", { fatal: true }) : decoderFor(String(known));

  function decode(piece: Uint8Array, stream: boolean): string {
    try {
      return decoder.decode(piece, { stream });
    } catch {
      decoder = new TextDecoder("windows-1252");
      // Only the streaming path of Node 20 tells Windows-1252 from Latin-1.
      return decoder.decode(piece, { stream: true });
    }
  }

  async function* pieces(): AsyncGenerator<string> {
    let afterReturn = false;
    for await (const piece of bytes) {
      const text = decode(piece, true);
      if (text === "") continue;
      const rest = afterReturn && text[0] === "\n" ? text.slice(1) : text;
      yield rest.replace(/\r\n?/g, "\n").replaceAll("\0", " ");
      afterReturn = text.endsWith("\r");
    }
    yield decode(new Uint8Array(), false);
  }

  return {
    pieces: pieces(),
    encoding: () => decoder.encoding.replace(/^utf.*/, (utf) => utf.toUpperCase()).replace(/^w/, "W"),
  };
}
