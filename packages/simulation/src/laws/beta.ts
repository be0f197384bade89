import { betainc, betaincinv, betaln, digamma } from "../special/functions.ts";
import type { ContinuousLaw } from "./law.ts";
import { timesLog, timesLogComplement } from "./log-terms.ts";
import { unlessPositive } from "./requirements.ts";

/** Arguments: a, b. */
export const beta: ContinuousLaw = {
  name: "beta",
  discrete: false,
  objection: (args) => unlessPositive("a", args[0]!) ?? unlessPositive("b", args[1]!),
  quantile: (u, args) => betaincinv(u, args[0]!, args[1]!),
  cdf(value, args) {
    if (value >= 1) return 1;
    return value > 0 ? betainc(value, args[0]!, args[1]!) : 0;
  },
  logDensity(value, args) {
    if (value < 0 || value > 1) return -Infinity;
    return timesLog(args[0]! - 1, value) + timesLogComplement(args[1]! - 1, value) - betaln(args[0]!, args[1]!);
  },
  score(value, args, into) {
    const both = digamma(args[0]! + args[1]!);
    into[0] = Math.log(value) - digamma(args[0]!) + both;
    into[1] = Math.log1p(-value) - digamma(args[1]!) + both;
  },
  supportMoves: () => false,
  slopes(u, _value, args, into) {
    const [a, b, h] = [args[0]!, args[1]!, 1e-5];
    into[0] = (betaincinv(u, a * (1 + h), b) - betaincinv(u, a * (1 - h), b)) / (2 * h * a);
    into[1] = (betaincinv(u, a, b * (1 + h)) - betaincinv(u, a, b * (1 - h))) / (2 * h * b);
  },
};
