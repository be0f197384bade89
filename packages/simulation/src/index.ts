export { MonroError, type Warning } from "./errors.ts";
export { Calendar } from "./events/calendar.ts";
export { defineGsmp } from "./events/define-gsmp.ts";
export type { Gsmp, GsmpClock, GsmpEvent, GsmpState } from "./events/gsmp.ts";
export { defineLaw, lawNames, lawOf, type UserLaw } from "./laws/define-law.ts";
export { MissingCdf } from "./laws/derived-law.ts";
export type { ContinuousLaw, DiscreteLaw, Law, LawArguments } from "./laws/law.ts";
export { laws, withDraws } from "./laws/laws.ts";
export { LEAST_SHAPE_FOR_ROOT } from "./laws/weibull.ts";
export { defineModel } from "./model/define-model.ts";
export type { Label, Labels } from "./model/labels.ts";
export type {
  ByConstraint,
  ByFreeParameter,
  ByOutput,
  ChoiceParameter,
  Chosen,
  FreeParameter,
  InputParameter,
  MeanOf,
  Model,
  Outcome,
  Parameter,
  ParameterDeclarations,
  ResultLaw,
  ValuesOf,
} from "./model/model.ts";
export { isPooled, type Pooled, pooled } from "./model/pooled.ts";
export {
  type Leaf,
  leavesOf,
  mapShape,
  memberName,
  membersOf,
  type Nested,
  type Shape,
  shapeOf,
} from "./model/shape.ts";
export { nearestName, suggestName } from "./nearest-name.ts";
export { openProblem } from "./problem/open-problem.ts";
export type { Coordinate, Overrides, ParameterValues, Problem } from "./problem/problem.ts";
export { checkLabelNames } from "./problem/read-labels.ts";
export type { ArrivalRate, Level, Process, Resource, Signal, Steps, Store } from "./processes/contract.ts";
export { DeadlockWatcher } from "./processes/deadlocks.ts";
export { placingMisuse } from "./processes/place-misuse.ts";
export { Simulation } from "./processes/simulation.ts";
export { type Part, restoringWatcher, type Watcher, watch } from "./processes/watcher.ts";
export { DrawMeter, EndlessCall, MOST_DRAWS, MOST_KEPT_DRAWS } from "./random/draw-meter.ts";
export type { Fill, Generator } from "./random/generator.ts";
export { generatorNames } from "./random/generators.ts";
export type { PlainDraws, Random } from "./random/random.ts";
export { checkArguments, RandomSource } from "./random/random-source.ts";
export { fillRoots } from "./random/simd-generator.ts";
export type { Interceptor, StreamKey, UniformStream } from "./random/source-contract.ts";
export { isList, isRecord, showValue } from "./show-value.ts";
export { gammaln } from "./special/functions.ts";
export { gammaTail } from "./special/incomplete-gamma.ts";
export { LOG_ROOT_TWO_PI, normalCdf, normalQuantile } from "./special/standard-normal.ts";
