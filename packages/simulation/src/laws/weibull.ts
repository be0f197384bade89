import { root } from "../special/root.ts";
import { standardExponential } from "../special/standard-exponential.ts";
import type { ContinuousLaw } from "./law.ts";
import { timesLog } from "./log-terms.ts";
import { unlessPositive } from "./requirements.ts";

/** From this shape on, `root` serves for every standard exponential that a generator can give. */
export const LEAST_SHAPE_FOR_ROOT = 0.125;

/** The Weibull value whose cumulative hazard is a given standard exponential. */
export function weibullOfExponential(hazard: number, shape: number, scale: number): number {
  if (shape === 2) return scale * Math.sqrt(hazard);
  const isModerate = shape >= LEAST_SHAPE_FOR_ROOT && hazard > 1e-30 && hazard < 1e30;
  // A value that would underflow stays inside the support.
  return Math.max(scale * (isModerate ? root(hazard, shape) : hazard ** (1 / shape)), Number.MIN_VALUE);
}

/** Exceeds x with probability exp(−(x / scale) ** shape). */
export const weibull: ContinuousLaw<[shape: number, scale: number]> = {
  name: "weibull",
  arity: 2,
  discrete: false,
  objection: (args) => unlessPositive("shape", args[0]!) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => weibullOfExponential(standardExponential(u), args[0]!, args[1]!),
  cdf: (value, args) => (value > 0 ? -Math.expm1(-((value / args[1]!) ** args[0]!)) : 0),
  logDensity(value, args) {
    if (value < 0 || value === Infinity) return -Infinity;
    const shape = args[0]!;
    const scaled = value / args[1]!;
    return Math.log(shape / args[1]!) + timesLog(shape - 1, scaled) - scaled ** shape;
  },
  score(value, args, into) {
    const shape = args[0]!;
    const logScaled = Math.log(value) - Math.log(args[1]!);
    const hazard = Math.exp(shape * logScaled);
    into[0] = 1 / shape + logScaled * (1 - hazard);
    into[1] = (shape / args[1]!) * (hazard - 1);
  },
  supportMoves: () => false,
  slopes(_u, value, args, into) {
    const scaled = value / args[1]!;
    into[0] = scaled > 0 ? (-value * Math.log(scaled)) / args[0]! : 0;
    into[1] = scaled;
  },
};
