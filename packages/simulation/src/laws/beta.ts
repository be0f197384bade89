import { betainc, betaln, digamma } from "../special/functions.ts";
import { betaTable } from "../special/quantile-table.ts";
import type { ContinuousLaw } from "./law.ts";
import { SMALLEST_VARIATE, timesLog, timesLogComplement } from "./log-terms.ts";
import { unlessPositive } from "./requirements.ts";

/** The last double below 1. Values beyond it are lumped there, as those near 0 are at `SMALLEST_VARIATE`. */
const LARGEST_VARIATE = 1 - Number.EPSILON / 2;
/** Rounding widens that lump to 1.5 times its distance from 1. */
const LOG_WIDENING = Math.log(1.5);

/** Strictly between 0 and 1, with the mean `a / (a + b)`. */
export const beta: ContinuousLaw<[a: number, b: number]> = {
  name: "beta",
  arity: 2,
  discrete: false,
  objection: (args) => unlessPositive("a", args[0]!) ?? unlessPositive("b", args[1]!),
  quantile(u, args) {
    const logOdds = betaTable(args[0]!, args[1]!).quantile(u);
    const nearerEnd = 1 / (1 + Math.exp(Math.abs(logOdds)));
    return logOdds < 0 ? Math.max(nearerEnd, SMALLEST_VARIATE) : Math.min(1 - nearerEnd, LARGEST_VARIATE);
  },
  cdf(value, args) {
    if (value >= 1) return 1;
    return value > 0 ? betainc(value, args[0]!, args[1]!) : 0;
  },
  logDensity(value, args) {
    if (value < 0 || value > 1) return -Infinity;
    const [a, b] = [args[0]!, args[1]!];
    const logDensity = timesLog(a - 1, value) + timesLogComplement(b - 1, value) - betaln(a, b);
    if (value === SMALLEST_VARIATE) return logDensity - Math.log(a);
    return value === LARGEST_VARIATE ? logDensity + b * LOG_WIDENING - Math.log(b) : logDensity;
  },
  score(value, args, into) {
    const [a, b] = [args[0]!, args[1]!];
    const both = digamma(a + b);
    into[0] = Math.log(value) - digamma(a) + both - (value === SMALLEST_VARIATE ? 1 / a : 0);
    into[1] = Math.log1p(-value) - digamma(b) + both + (value === LARGEST_VARIATE ? LOG_WIDENING - 1 / b : 0);
  },
  supportMoves: () => false,
  slopes(u, value, args, into) {
    const table = betaTable(args[0]!, args[1]!);
    into[0] = value * (1 - value) * table.slope(u, 0);
    into[1] = value * (1 - value) * table.slope(u, 1);
  },
};
