import { standardExponential } from "../special/standard-exponential.ts";
import type { DiscreteLaw } from "./law.ts";
import { isCount, over, timesLogComplement } from "./log-terms.ts";
import { demand } from "./requirements.ts";

/** The number of failures before the first success. */
export const geometric: DiscreteLaw<[p: number]> = {
  name: "geometric",
  arity: 1,
  discrete: true,
  objection: (args) =>
    typeof args[0] === "number" && args[0] > 0 && args[0] <= 1
      ? undefined
      : demand("p", "above 0 and at most 1", args[0]),
  quantile: (u, args) => Math.max(0, Math.ceil(standardExponential(u) / -Math.log1p(-args[0]!)) - 1),
  cdf: (value, args) => (value < 0 ? 0 : -Math.expm1(timesLogComplement(Math.floor(value) + 1, args[0]!))),
  logDensity: (value, args) => (isCount(value) ? Math.log(args[0]!) + timesLogComplement(value, args[0]!) : -Infinity),
  score(value, args, into) {
    into[0] = 1 / args[0]! - over(value, 1 - args[0]!);
  },
  supportMoves: (args) => args[0] === 1,
  largest: () => Infinity,
  cdfSlopes(value, args, into) {
    const k = Math.floor(value);
    into[0] = isCount(k) ? (k + 1) * Math.exp(timesLogComplement(k, args[0]!)) : 0;
  },
};
