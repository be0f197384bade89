/**
 * The Robbins–Monro driver and its gains.
 *
 * @packageDocumentation
 */
export type {
  DifferenceSchedule,
  Domain,
  Estimator,
  GainRule,
  GradientRecord,
  Iterate,
  Range,
  RobbinsMonroOptions,
  Theta,
} from "@monro/optimizer";
export {
  adam,
  chain,
  harmonic,
  kesten,
  kieferWolfowitz,
  newton,
  power,
  robbinsMonro,
  spsaSchedule,
} from "@monro/optimizer";
