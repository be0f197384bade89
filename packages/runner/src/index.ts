export type { Checkpoint, RunIdentity } from "./checkpoint/checkpoint-contract.ts";
export { withCheckpoint } from "./checkpoint/checkpoint-file.ts";
export type { Executor, ExecutorOptions } from "./executor/executor.ts";
export { openExecutor } from "./executor/open-executor.ts";
export { loadModel } from "./loading/load-model.ts";
export { version } from "./version.ts";
