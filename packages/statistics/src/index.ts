export { type Block, evenShares, evenStretches, joinBlocks, meanOfBlocks, mergeBlocks } from "./blocks.ts";
export { addIndependent, addPaired, pool, select, transform } from "./combine.ts";
export { criticalValue, type Estimate, estimateOf, exactly, spanning, Z95 } from "./estimate.ts";
export { freedomOf, type JointEstimate, marginal, slopeIndex, varianceOf } from "./joint-estimate.ts";
export { average, range, sum } from "./lists.ts";
export type { Account, Observation, Observed, Probe, Question } from "./observation.ts";
export { type Chains, meanOfChains, steadyState } from "./steady-state.ts";
export { tailIndex } from "./tail-index.ts";
