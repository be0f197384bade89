import { configure, Uint8ArrayReader, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { quote, refuse } from "../refusal.ts";
import { checkSize, MOST_WORKBOOK_BYTES } from "../table/limits.ts";

// Each piece is unpacked whole, to some ten times its size, so the default of 256 KB holds many rows in memory at once.
configure({ chunkSize: 1 << 16 });

/** The files in a zip archive. Their paths ignore letter case, as those of a workbook do. */
export interface Archive {
  readonly name: string;
  has(path: string): boolean;
  /** One file, unpacked a piece at a time. Its size and checksum are verified as its end is reached. */
  read(path: string): AsyncIterable<Uint8Array>;
}

/** Ends the reading of a workbook that is not well formed. */
export function refuseDamaged(name: string): never {
  return refuse(`The workbook ${quote(name)} is damaged or cut short. Save it again, as .xlsx or CSV.`);
}

/** Opens an archive, refusing at once one that unpacks to more than the limit. */
export async function openArchive(name: string, bytes: Uint8Array): Promise<Archive> {
  const damaged = (): never => refuseDamaged(name);
  const options = { checkCrc32: true, strictness: "tolerant", useWebWorkers: false } as const;
  const entries = await new ZipReader(new Uint8ArrayReader(bytes), options).getEntries().catch(damaged);
  const unpacked = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  checkSize(`The workbook ${quote(name)} unpacks to`, unpacked, MOST_WORKBOOK_BYTES);
  const files = new Map(entries.map((entry) => [entry.filename.replaceAll("\\", "/").toLowerCase(), entry]));

  async function* read(path: string): AsyncGenerator<Uint8Array> {
    const entry = files.get(path.toLowerCase());
    if (!entry || entry.directory) return damaged();
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    entry.getData(writable).catch(() => writable.abort().catch(() => {}));
    try {
      yield* readable;
    } catch {
      damaged();
    }
  }

  return { name, has: (path) => files.has(path.toLowerCase()), read };
}
