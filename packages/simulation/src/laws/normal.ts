import { LOG_ROOT_TWO_PI, normalCdf, normalQuantile } from "../special/standard-normal.ts";
import type { ContinuousLaw } from "./law.ts";
import { logPointMass } from "./log-terms.ts";
import { unlessFinite, unlessNonNegative } from "./requirements.ts";

/** `sd` is the standard deviation, not the variance. */
export const normal: ContinuousLaw<[mean: number, sd: number]> = {
  name: "normal",
  arity: 2,
  discrete: false,
  objection: (args) => unlessFinite("mean", args[0]) ?? unlessNonNegative("sd", args[1]!),
  quantile: (u, args) => args[0]! + args[1]! * normalQuantile(u),
  cdf(value, args) {
    if (args[1] === 0) return value >= args[0]! ? 1 : 0;
    return normalCdf((value - args[0]!) / args[1]!);
  },
  logDensity(value, args) {
    const sd = args[1]!;
    if (sd === 0) return logPointMass(value, args[0]!);
    const z = (value - args[0]!) / sd;
    return -0.5 * z * z - Math.log(sd) - LOG_ROOT_TWO_PI;
  },
  score(value, args, into) {
    const sd = args[1]!;
    const z = (value - args[0]!) / sd;
    into[0] = sd > 0 ? z / sd : 0;
    into[1] = sd > 0 ? (z * z - 1) / sd : 0;
  },
  supportMoves: (args) => args[1] === 0,
  slopes(u, _value, _args, into) {
    into[0] = 1;
    into[1] = normalQuantile(u);
  },
};
