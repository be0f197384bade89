import { standardExponential } from "../special/standard-exponential.ts";
import type { ContinuousLaw } from "./law.ts";
import { logPointMass } from "./log-terms.ts";
import { demand } from "./requirements.ts";

const isDegenerate = (mean: number): boolean => mean === 0 || mean === Infinity;

/** Takes the mean, not the rate. An infinite mean, from a rate of 0, is a clock that never rings. */
export const exponential: ContinuousLaw<[mean: number]> = {
  name: "exponential",
  arity: 1,
  discrete: false,
  objection: (args) =>
    typeof args[0] === "number" && args[0] >= 0 ? undefined : demand("mean", "a number, 0 or more", args[0]),
  quantile: (u, args) => args[0]! * standardExponential(u),
  cdf(value, args) {
    if (isDegenerate(args[0]!)) return value >= args[0]! ? 1 : 0;
    return value > 0 ? -Math.expm1(-value / args[0]!) : 0;
  },
  logDensity(value, args) {
    const mean = args[0]!;
    if (isDegenerate(mean)) return logPointMass(value, mean);
    return value >= 0 ? -value / mean - Math.log(mean) : -Infinity;
  },
  score(value, args, into) {
    const mean = args[0]!;
    into[0] = isDegenerate(mean) ? 0 : (value / mean - 1) / mean;
  },
  supportMoves: (args) => args[0] === 0,
  slopes(u, value, args, into) {
    into[0] = isDegenerate(args[0]!) ? standardExponential(u) : value / args[0]!;
  },
};
