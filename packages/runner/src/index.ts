import { readFile } from "node:fs/promises";
import type { ServeOptions } from "./redis/serve.ts";

export type { CallJournal, Checkpoint, RunIdentity } from "./checkpoint/checkpoint-contract.ts";
export { withCheckpoint } from "./checkpoint/checkpoint-file.ts";
export type { Executor, ExecutorOptions } from "./executor/executor.ts";
export { openExecutor } from "./executor/open-executor.ts";
export { loadModel } from "./loading/load-model.ts";
export { replaceFile } from "./replace-file.ts";

export const readText = async (path: string): Promise<string> => new TextDecoder().decode(await readFile(path));

/** Lends this machine to runs on a Redis server. BullMQ is slow to load, so it waits until now. */
export const serve = async (options: ServeOptions): Promise<void> => (await import("./redis/serve.ts")).serve(options);
