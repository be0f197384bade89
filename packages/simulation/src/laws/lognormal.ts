import { normalQuantile } from "../special/standard-normal.ts";
import type { ContinuousLaw } from "./law.ts";
import { logPointMass } from "./log-terms.ts";
import { normal } from "./normal.ts";
import { unlessFinite, unlessNonNegative } from "./requirements.ts";

/** `mu` and `sigma` are the mean and standard deviation of the logarithm. */
export const lognormal: ContinuousLaw<[mu: number, sigma: number]> = {
  name: "lognormal",
  arity: 2,
  discrete: false,
  objection: (args) => unlessFinite("mu", args[0]) ?? unlessNonNegative("sigma", args[1]!),
  quantile: (u, args) => Math.exp(args[0]! + args[1]! * normalQuantile(u)),
  cdf: (value, args) => (value > 0 ? normal.cdf(Math.log(value), args) : 0),
  logDensity(value, args) {
    if (args[1] === 0) return logPointMass(value, Math.exp(args[0]!));
    return value > 0 ? normal.logDensity(Math.log(value), args) - Math.log(value) : -Infinity;
  },
  score: (value, args, into) => normal.score(Math.log(value), args, into),
  supportMoves: normal.supportMoves,
  slopes(u, value, _args, into) {
    into[0] = value;
    into[1] = value * normalQuantile(u);
  },
};
