export type { Progress, RunOptions, RunSummary, Stopped } from "./run-contract.ts";
