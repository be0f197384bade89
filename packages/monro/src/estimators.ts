/**
 * Gradient estimators, as RxJS operators from parameters to gradients.
 *
 * @packageDocumentation
 */

export type { GradientEstimate, ModelEstimator, OperatorOptions } from "@monro/estimators";
export {
  augmented,
  auto,
  boundary,
  finiteDifference,
  hybrid,
  importanceSampling,
  lagWindow,
  likelihoodRatio,
  pathwise,
  regenerative,
  spsa,
  truncatedHorizon,
} from "@monro/estimators";
