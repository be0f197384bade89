export type { Domain, Estimator, GradientRecord, Range, Theta } from "./estimator.ts";
export { chain } from "./gains/chain.ts";
export { type DifferenceSchedule, kieferWolfowitz, spsaSchedule } from "./gains/difference-schedules.ts";
export type { GainRule } from "./gains/gain-rule.ts";
export { kesten } from "./gains/kesten.ts";
export { newton } from "./gains/newton.ts";
export { harmonic, power } from "./gains/power.ts";
export { type Iterate, type RobbinsMonroOptions, robbinsMonro } from "./stream/robbins-monro.ts";
