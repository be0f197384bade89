/**
 * Gradient estimators, as RxJS operators from parameters to gradients.
 *
 * @packageDocumentation
 */

export type { GradientEstimate, ModelEstimator, OperatorOptions } from "@monro/estimators";
export { finiteDifference, hybrid, likelihoodRatio, pathwise, spsa } from "@monro/estimators";
