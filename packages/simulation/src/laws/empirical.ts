import type { DiscreteLaw } from "./law.ts";
import { isCount } from "./log-terms.ts";

/** Argument: the number of values. The value is an index, each as likely as any other. */
export const empirical: DiscreteLaw = {
  name: "empirical",
  arity: 1,
  discrete: true,
  objection: (args) => (args[0]! >= 1 ? undefined : "values must be a list of at least one value"),
  quantile: (u, args) => Math.max(0, Math.ceil(u * args[0]!) - 1),
  cdf: (value, args) => Math.min(1, Math.max(0, (Math.floor(value) + 1) / args[0]!)),
  logDensity: (value, args) => (isCount(value) && value < args[0]! ? -Math.log(args[0]!) : -Infinity),
  score(_value, _args, into) {
    into[0] = 0;
  },
  supportMoves: () => true,
  largest: (args) => args[0]! - 1,
  cdfSlopes(_value, _args, into) {
    into[0] = 0;
  },
};
