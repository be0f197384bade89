/**
 * Gradient estimators, as RxJS operators from parameters to gradients.
 *
 * @packageDocumentation
 */
