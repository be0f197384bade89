import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { quote, refuse } from "../refusal.ts";
import { checkSize, MOST_TEXT_BYTES } from "./limits.ts";
import type { OpenFile } from "./rows.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path",
  ENOTDIR: "there is no such file. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder. Name a file in it",
};

function refuseUnreadable(name: string, error: unknown): never {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return refuse(`Cannot read ${JSON.stringify(name)}: ${CAUSES[code] ?? message}.`);
}

async function* guarded(name: string, open: () => AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* open();
  } catch (error) {
    refuseUnreadable(name, error);
  }
}

/** Opens a path, a `file:` URL, or standard input for `"-"`. */
export async function openFile(file: string | URL): Promise<OpenFile> {
  if (file === "-") {
    if (process.stdin.isTTY) refuse('"-" means standard input, but nothing is piped in. Pipe a table, or name a file.');
    return { name: "standard input", bytes: guarded("standard input", () => process.stdin) };
  }
  const isUrl = file instanceof URL || /^(file|https?):\/\//.test(file);
  if (isUrl && !String(file).startsWith("file:")) {
    refuse(`${quote(String(file))} is not a local file. Download it first, or pipe it to standard input.`);
  }
  let name = String(file);
  let size: number;
  try {
    if (isUrl) name = fileURLToPath(file);
    ({ size } = await stat(name));
  } catch (error) {
    refuseUnreadable(name, error);
  }
  checkSize(`${quote(name)} holds`, size, MOST_TEXT_BYTES);
  return { name, bytes: guarded(name, () => createReadStream(name)) };
}
