import type { DiscreteLaw } from "./law.ts";
import { unlessProbability } from "./requirements.ts";

/** Argument: p, the probability of 1. */
export const bernoulli: DiscreteLaw = {
  name: "bernoulli",
  arity: 1,
  discrete: true,
  objection: (args) => unlessProbability("p", args[0]!),
  quantile: (u, args) => (u > 1 - args[0]! ? 1 : 0),
  cdf(value, args) {
    if (value < 0) return 0;
    return value < 1 ? 1 - args[0]! : 1;
  },
  logDensity(value, args) {
    if (value === 1) return Math.log(args[0]!);
    return value === 0 ? Math.log1p(-args[0]!) : -Infinity;
  },
  score(value, args, into) {
    into[0] = value === 1 ? 1 / args[0]! : -1 / (1 - args[0]!);
  },
  supportMoves: (args) => args[0] === 0 || args[0] === 1,
  largest: () => 1,
  cdfSlopes(value, _args, into) {
    into[0] = value >= 0 && value < 1 ? -1 : 0;
  },
};
