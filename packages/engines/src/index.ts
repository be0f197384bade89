export type { Engine, Hazard, Reading, Rows, Run, RunPlan, Subject } from "./engine.ts";
export { isScored, NotCompilable } from "./engine.ts";
