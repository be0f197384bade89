import { createHash } from "node:crypto";
import { MonroError } from "@monro/simulation";
import { fromExactJson, toExactJson } from "../exact-json.ts";

const FORMAT_NAME = "monro-checkpoint";
/** Every earlier version is read too. The owner of each part of the state brings that part up to date. */
const FORMAT_VERSION = 2;

export interface CheckpointContent {
  /** The version of monro that wrote it. */
  readonly monro: string;
  /** The model's fingerprint. */
  readonly model: string;
  /** The fingerprint without monro's own code, by which another version knows the model. */
  readonly lastingModel?: string;
  readonly settings: Readonly<Record<string, unknown>>;
  /** `null` until the run has something to keep. */
  readonly state: unknown;
}

export interface StoredCheckpoint extends CheckpointContent {
  /** That of the format. */
  readonly version: number;
}

/** It is taken over the values and not the text, so a file that an editor has indented is still good. */
function checksumOf({ monro, model, lastingModel, settings, state }: CheckpointContent): string {
  return createHash("sha256").update(toExactJson({ monro, model, lastingModel, settings, state })).digest("hex");
}

export function encodeCheckpoint(content: CheckpointContent): string {
  const heading = { format: FORMAT_NAME, version: FORMAT_VERSION, checksum: checksumOf(content) };
  return `${toExactJson({ ...heading, ...content, version: FORMAT_VERSION })}\n`;
}

export function refusal(path: string, cause: string, remedy = "Name another file to start afresh."): MonroError {
  return new MonroError("input", `The checkpoint ${path} ${cause}. It was left untouched. ${remedy}`);
}

export function decodeCheckpoint(path: string, text: string): StoredCheckpoint {
  let file: (CheckpointContent & { format?: unknown; version?: unknown; checksum?: unknown }) | null;
  try {
    file = fromExactJson(text.trim()) as typeof file;
  } catch {
    throw refusal(path, `is damaged, or is no checkpoint: it is ${text.trim() === "" ? "empty" : "not complete JSON"}`);
  }
  if (file?.format !== FORMAT_NAME) throw refusal(path, "is damaged, or was not written by monro");
  if (typeof file.version === "number" && file.version > FORMAT_VERSION) {
    const cause = `is newer than this monro: its format has version ${file.version}, and this one reads up to ${FORMAT_VERSION}`;
    throw refusal(path, cause, "Upgrade monro to resume it.");
  }
  if (!(Number.isInteger(file.version) && Number(file.version) >= 1) || file.checksum !== checksumOf(file)) {
    throw refusal(path, "is damaged: its content does not match its checksum");
  }
  const { monro, model, lastingModel, settings, state } = file;
  return { version: Number(file.version), monro, model, lastingModel, settings, state };
}
