export type { Domain, Estimator, GradientRecord, Theta } from "./estimator.ts";
