import { digamma, gammainc, gammaincinv, gammaln } from "../special/functions.ts";
import type { ContinuousLaw } from "./law.ts";
import { timesLog } from "./log-terms.ts";
import { unlessPositive } from "./requirements.ts";

/** Arguments: shape, scale. */
export const gamma: ContinuousLaw = {
  name: "gamma",
  discrete: false,
  objection: (args) => unlessPositive("shape", args[0]!) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => args[1]! * gammaincinv(u, args[0]!),
  cdf(value, args) {
    if (value === Infinity) return 1;
    return value > 0 ? gammainc(value / args[1]!, args[0]!) : 0;
  },
  logDensity(value, args) {
    if (value < 0 || value === Infinity) return -Infinity;
    const scaled = value / args[1]!;
    return timesLog(args[0]! - 1, scaled) - scaled - gammaln(args[0]!) - Math.log(args[1]!);
  },
  score(value, args, into) {
    into[0] = Math.log(value) - Math.log(args[1]!) - digamma(args[0]!);
    into[1] = (value / args[1]! - args[0]!) / args[1]!;
  },
  supportMoves: () => false,
  slopes(u, value, args, into) {
    const h = 1e-5 * args[0]!;
    into[0] = (args[1]! * (gammaincinv(u, args[0]! + h) - gammaincinv(u, args[0]! - h))) / (2 * h);
    into[1] = value / args[1]!;
  },
};
