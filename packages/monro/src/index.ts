/**
 * The library: one function for each question that the command line answers.
 *
 * @packageDocumentation
 */

export {
  type ColumnUse,
  type DataSource,
  type Family,
  type LifetimeOptions,
  type LifetimeSample,
  type Lifetimes,
  type Log,
  type LogOptions,
  readLifetimes,
  readLog,
  type TableFile,
  type TableOptions,
} from "@monro/data";
export type { Estimator } from "@monro/optimizer";
export {
  type ByFreeParameter,
  type ByOutput,
  Calendar,
  type ChoiceParameter,
  type Chosen,
  defineGsmp,
  defineLaw,
  defineModel,
  type FreeParameter,
  type Gsmp,
  type GsmpEvent,
  type GsmpState,
  type InputParameter,
  type Model,
  MonroError,
  type Outcome,
  type ParameterDeclarations,
  type Random,
  type UserLaw,
  type Warning,
} from "@monro/simulation";
export type { Estimate } from "@monro/statistics";
export type { Progress, RunOptions, RunSummary, Stopped } from "@monro/studies";
export {
  type CapacityOptions,
  type CapacityResult,
  type CheckResult,
  capacity,
  check,
  type EstimatorVerdict,
  type EvaluateResult,
  evaluate,
  type FamilyFit,
  type FitOptions,
  type FitResult,
  fit,
  type GradientOptions,
  type GradientResult,
  gradient,
  type LawFit,
  type Replacement,
  type ReplaceOptions,
  type ReplaceResult,
  replace,
  type TuneOptions,
  type TuneResult,
  tune,
  type Verdict,
  type WhatifOptions,
  type WhatifPoint,
  type WhatifResult,
  whatif,
} from "@monro/studies";
