/**
 * The library: one function for each question that the command line answers.
 *
 * @packageDocumentation
 */
export type { Progress, RunOptions, RunSummary, Stopped } from "@monro/studies";
