export type { Histogram, Percentiles } from "@monro/estimators";
export type { Chosen, Label, Labels } from "@monro/simulation";
export { capacity } from "./capacity/capacity.ts";
export type { CapacityOptions, CapacityResult, SchedulePeriod } from "./capacity/capacity-contract.ts";
export { check } from "./check/check.ts";
export type { CheckResult, EstimatorVerdict } from "./check/check-result.ts";
export { compare } from "./compare/compare.ts";
export type { ComparedDesign, CompareOptions, CompareResult } from "./compare/compare-contract.ts";
export { type EvaluateResult, evaluate } from "./evaluate.ts";
export { fit } from "./fit/fit.ts";
export type {
  FamilyFit,
  FitOptions,
  FitResult,
  LawFit,
  UnfittedGroup,
  UnitCounts,
} from "./fit/fit-contract.ts";
export { gradient } from "./gradient.ts";
export type { GradientOptions, GradientResult } from "./gradient-contract.ts";
export type { InputEffect } from "./inputs/input-effects.ts";
export type { PooledLaws } from "./measure/pooled-laws.ts";
export type { Requirement, Requirements } from "./measure/requirements.ts";
export { replace } from "./replace/replace.ts";
export type {
  ForecastPeriod,
  RepairOptions,
  Replacement,
  ReplaceOptions,
  ReplaceResult,
  Verdict,
} from "./replace/replace-contract.ts";
export type { Progress, RunOptions, RunSummary, Stopped } from "./run/run-contract.ts";
export { trace } from "./trace/trace.ts";
export type { Series, SeriesSummary, TraceOptions, TraceResult } from "./trace/trace-contract.ts";
export { tune } from "./tune/tune.ts";
export type { TuneOptions } from "./tune/tune-options.ts";
export type { Optimum, TuneResult } from "./tune/tune-result.ts";
export { whatif } from "./whatif/whatif.ts";
export type { WhatifOptions, WhatifPoint, WhatifResult } from "./whatif/whatif-contract.ts";
