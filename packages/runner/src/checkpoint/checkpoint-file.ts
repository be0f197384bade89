import { readFileSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { MonroError } from "@monro/simulation";
import { fromExactJson, toExactJson } from "../exact-json.ts";
import { fingerprintsOf } from "../fingerprint/fingerprint.ts";
import { identify } from "../fingerprint/identify.ts";
import { loadModel } from "../loading/load-model.ts";
import { replaceFile } from "../replace-file.ts";
import { version } from "../version.ts";
import { JournalFile } from "./call-journal.ts";
import type { Checkpoint, RunIdentity } from "./checkpoint-contract.ts";
import {
  type CheckpointContent,
  decodeCheckpoint,
  encodeCheckpoint,
  refusal,
  type StoredCheckpoint,
} from "./checkpoint-format.ts";

/** Each write waits for the disk, so they are spaced by this many milliseconds. */
const WRITE_INTERVAL = 200;

/** Gives `use` the checkpoint at a path, and writes the last state when it ends, in whatever way. */
export async function withCheckpoint<State, Result>(
  path: string,
  identity: RunIdentity,
  use: (checkpoint: Checkpoint<State>) => Promise<Result>,
): Promise<Result> {
  const model = identity.model instanceof URL ? await loadModel(identity.model) : identity.model;
  const settings = fromExactJson(toExactJson(identity.settings)) as RunIdentity["settings"];
  const { exact, lasting } = await identify(model);
  const heading = { monro: version, model: exact, lastingModel: lasting, settings };
  const earlier = read(path);
  // A file without a state may be from before the model was mended, and has too little to stand in the way.
  if (earlier !== undefined && earlier.state !== null) {
    const lastingModel = earlier.version === 1 ? fingerprintsOf(model, "shallow").lasting : lasting;
    requireSameRun(path, earlier, { ...heading, lastingModel });
  }

  const journal = new JournalFile(path, exact);
  let hasState = earlier !== undefined && earlier.state !== null;
  let unwritten: State | undefined;
  let nextWrite = 0;
  const flush = () => {
    const state = unwritten;
    unwritten = undefined;
    if (state !== undefined) write(path, { ...heading, state }, "run");
    nextWrite = performance.now() + WRITE_INTERVAL;
  };
  const save = (state: State) => {
    unwritten = state;
    hasState = true;
    if (performance.now() >= nextWrite) flush();
  };

  // Writing before any work shows at once that the path is good.
  if (!hasState) write(path, { ...heading, state: null }, "input");
  try {
    return await use({ saved: (earlier?.state ?? undefined) as State | undefined, journal, save });
  } catch (error) {
    if (!hasState && journal.isEmpty) rmSync(path, { force: true });
    throw error;
  } finally {
    flush();
  }
}

function read(path: string): StoredCheckpoint | undefined {
  let bytes: Buffer;
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found === undefined && statSync(dirname(path), { throwIfNoEntry: false }) !== undefined) return undefined;
    if (found === undefined) throw new Error(`the folder ${dirname(path)} does not exist`);
    if (!found.isFile()) throw new Error("it is not a file");
    bytes = readFileSync(path);
  } catch (error) {
    throw new MonroError("input", `Cannot keep a checkpoint in ${path}: ${(error as Error).message}.`);
  }
  return decodeCheckpoint(path, bytes.toString());
}

function write(path: string, content: CheckpointContent, codeOfFailure: MonroError["code"]): void {
  try {
    replaceFile(path, encodeCheckpoint(content));
  } catch (error) {
    throw new MonroError(codeOfFailure, `Cannot write the checkpoint ${path}: ${(error as Error).message}.`);
  }
}

function requireSameRun(path: string, earlier: CheckpointContent, now: Omit<CheckpointContent, "state">): void {
  const differsInMonroAlone = earlier.monro !== now.monro && earlier.lastingModel === now.lastingModel;
  if (earlier.model !== now.model && !differsInMonroAlone) {
    throw refusal(
      path,
      "is from another model: the code, the parameters, or the data or environment variables that it reads differ",
    );
  }
  const show = (value: unknown) => (value === undefined ? "not given" : toExactJson(value));
  for (const name of Object.keys({ ...earlier.settings, ...now.settings })) {
    if (isDeepStrictEqual(earlier.settings[name], now.settings[name])) continue;
    const cause = `is from another run: ${name} was ${show(earlier.settings[name])} and is now ${show(now.settings[name])}`;
    throw refusal(path, cause, "Repeat the options of that run, or name another file to start afresh.");
  }
}
