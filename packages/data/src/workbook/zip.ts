import { Inflate } from "fflate";
import { quote, refuse } from "../refusal.ts";
import { checkSize, MOST_WORKBOOK_BYTES } from "../table/limits.ts";

// Offsets and signatures are those of PKWARE's APPNOTE, section 4.3.
const END_RECORD = 0x06054b50;
const END_RECORD_BYTES = 22;
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const SEE_ZIP64 = 0xffffffff;
const STORED = 0;
/** Deflate packs at most about 1000 to 1, so one piece unpacks to no more than 8 MB. */
const PACKED_PIECE = 1 << 13;

interface Entry {
  readonly method: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

/** The files in a zip archive. */
export interface Archive {
  has(path: string): boolean;
  /** The text of one file, unpacked a piece at a time. */
  read(path: string): Iterable<string>;
}

/** Ends the reading of a workbook that is not well formed. */
export function refuseDamaged(name: string): never {
  return refuse(`The workbook ${quote(name)} is damaged or cut short. Save it again, as .xlsx or CSV.`);
}

function readDirectory(bytes: Uint8Array, view: DataView): Map<string, Entry> {
  const short = (at: number): number => view.getUint16(at, true);
  const long = (at: number): number => view.getUint32(at, true);
  const huge = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - END_RECORD_BYTES;
  while (long(end) !== END_RECORD) end--;
  let at = long(end - 20) === ZIP64_LOCATOR ? huge(huge(end - 12) + 48) : long(end + 16);
  const entries = new Map<string, Entry>();
  while (long(at) === DIRECTORY_ENTRY) {
    const extras = at + 46 + short(at + 28);
    const extrasEnd = extras + short(at + 30);
    let zip64 = extras;
    while (zip64 < extrasEnd && short(zip64) !== 1) zip64 += 4 + short(zip64 + 2);
    let widened = 0;
    const wide = (value: number): number => (value === SEE_ZIP64 ? huge(zip64 + 4 + 8 * widened++) : value);
    entries.set(
      new TextDecoder()
        .decode(bytes.subarray(at + 46, extras))
        .replaceAll("\\", "/")
        .toLowerCase(),
      {
        method: short(at + 10),
        size: wide(long(at + 24)),
        packedSize: wide(long(at + 20)),
        offset: wide(long(at + 42)),
      },
    );
    at = extrasEnd + short(at + 32);
  }
  return entries;
}

/** Opens an archive, refusing at once one that unpacks to more than the limit. */
export function openArchive(name: string, bytes: Uint8Array): Archive {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

  function guard<Result>(action: () => Result): Result {
    try {
      return action();
    } catch {
      return refuseDamaged(name);
    }
  }

  const entries = guard(() => readDirectory(bytes, view));
  const unpacked = [...entries.values()].reduce((sum, entry) => sum + entry.size, 0);
  checkSize(`The workbook ${quote(name)} unpacks to`, unpacked, MOST_WORKBOOK_BYTES);

  function* read(path: string): Generator<string> {
    const { method, size, packedSize, offset } = entries.get(path.toLowerCase()) ?? refuseDamaged(name);
    const start = guard(() => offset + 30 + view.getUint16(offset + 26, true) + view.getUint16(offset + 28, true));
    const packed = bytes.subarray(start, start + packedSize);
    const decoder = new TextDecoder();
    const ready: Uint8Array[] = [];
    const inflater = new Inflate((piece) => ready.push(piece));
    let seen = 0;
    for (let at = 0; at < packed.length; at += PACKED_PIECE) {
      const piece = packed.subarray(at, at + PACKED_PIECE);
      if (method === STORED) ready.push(piece);
      else guard(() => inflater.push(piece, at + PACKED_PIECE >= packed.length));
      for (const part of ready.splice(0)) {
        seen += part.length;
        if (seen > size) refuse(`The workbook ${quote(name)} unpacks to more than the size it states. Save it again.`);
        yield decoder.decode(part, { stream: true });
      }
    }
    if (seen < size) refuseDamaged(name);
  }

  return { has: (path) => entries.has(path.toLowerCase()), read };
}
