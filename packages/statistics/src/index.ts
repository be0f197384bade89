export { type Block, evenShares, evenStretches, joinBlocks, meanOfBlocks, mergeBlocks } from "./blocks.ts";
export { addIndependent, addPaired, pool, select, transform } from "./combine.ts";
export {
  criticalValue,
  type Estimate,
  estimateOf,
  exactly,
  isWithinPrecision,
  spanning,
  studentBound,
  UNKNOWN,
  Z95,
} from "./estimate.ts";
export { freedomOf, type JointEstimate, marginal, skewnessOf, slopeIndex, varianceOf } from "./joint-estimate.ts";
export { type Linearized, SampledLaw } from "./law/sampled-law.ts";
export { type Sketch, SketchWriter } from "./law/sketch.ts";
export { type Statistic, tailStatistics } from "./law/tail-statistics.ts";
export { average, range, sum } from "./lists.ts";
export {
  type Account,
  MOST_WITH_INTERVALS,
  type Observation,
  type Observed,
  type Probe,
  type Question,
} from "./observation.ts";
export { type Chains, meanOfChains, steadyState } from "./steady-state.ts";
export { tailIndex } from "./tail-index.ts";
