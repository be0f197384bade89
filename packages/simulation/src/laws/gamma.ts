import { digamma, gammaln } from "../special/functions.ts";
import { gammaTail } from "../special/incomplete-gamma.ts";
import { gammaTable } from "../special/quantile-table.ts";
import type { ContinuousLaw } from "./law.ts";
import { SMALLEST_VARIATE, timesLog } from "./log-terms.ts";
import { unlessPositive } from "./requirements.ts";

/** The mean is `shape * scale`. */
export const gamma: ContinuousLaw<[shape: number, scale: number]> = {
  name: "gamma",
  arity: 2,
  discrete: false,
  objection: (args) => unlessPositive("shape", args[0]!) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => args[1]! * Math.max(Math.exp(gammaTable(args[0]!).quantile(u)), SMALLEST_VARIATE),
  cdf(value, args) {
    if (value === Infinity) return 1;
    return value > 0 ? gammaTail(value / args[1]!, args[0]!, false) : 0;
  },
  logDensity(value, args) {
    if (value < 0 || value === Infinity) return -Infinity;
    const scaled = value / args[1]!;
    const lumped = scaled === SMALLEST_VARIATE ? Math.log(args[0]!) : 0;
    return timesLog(args[0]! - 1, scaled) - scaled - gammaln(args[0]!) - Math.log(args[1]!) - lumped;
  },
  score(value, args, into) {
    const scaled = value / args[1]!;
    into[0] = Math.log(scaled) - digamma(args[0]!) - (scaled === SMALLEST_VARIATE ? 1 / args[0]! : 0);
    into[1] = (scaled - args[0]!) / args[1]!;
  },
  supportMoves: () => false,
  slopes(u, value, args, into) {
    into[0] = value * gammaTable(args[0]!).slope(u, 0);
    into[1] = value / args[1]!;
  },
};
