/**
 * The library: one function for each question that the command line answers.
 *
 * @packageDocumentation
 */

export { defineModel, type FreeParameter, type InputParameter, type Model, type Random } from "@monro/simulation";
export type { Progress, RunOptions, RunSummary, Stopped } from "@monro/studies";
