export type { Engine, Hazard, Reading, Rows, Run, RunPlan, Subject } from "./engine.ts";
export { isScored, NotCompilable } from "./engine.ts";
export { ModelCopy } from "./replay/model-copy.ts";
export { isPromise, readFirstOutputs } from "./replay/outputs.ts";
export { replayEngine } from "./replay/replay-engine.ts";
export { modelFailure } from "./replay/user-place.ts";
export { compiledEngines, type EngineUser } from "./select-engine.ts";
export { readFunction } from "./source/read-function.ts";
export type { SourceFunction } from "./source/source-function.ts";
