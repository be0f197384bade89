/**
 * The library: one function for each question that the command line answers.
 *
 * @packageDocumentation
 */

export {
  Calendar,
  defineGsmp,
  defineModel,
  type FreeParameter,
  type Gsmp,
  type GsmpEvent,
  type InputParameter,
  type Model,
  MonroError,
  type Random,
  type Warning,
} from "@monro/simulation";
export type { Estimate } from "@monro/statistics";
export type { Progress, RunOptions, RunSummary, Stopped } from "@monro/studies";
export { type EvaluateResult, evaluate, type GradientOptions, type GradientResult, gradient } from "@monro/studies";
