import type { ContinuousLaw } from "./law.ts";
import { logPointMass } from "./log-terms.ts";
import { unlessFinite, unlessOrdered } from "./requirements.ts";

/** Between `low` (0 unless given) and `high` (1 unless given). */
export const uniform: ContinuousLaw<[low?: number, high?: number]> = {
  name: "uniform",
  arity: 2,
  defaults: [0, 1],
  discrete: false,
  objection: (args) =>
    unlessFinite("low", args[0]) ?? unlessFinite("high", args[1]) ?? unlessOrdered("low", args[0]!, "high", args[1]!),
  quantile: (u, args) => args[0]! + (args[1]! - args[0]!) * u,
  cdf(value, args) {
    if (value >= args[1]!) return 1;
    return value <= args[0]! ? 0 : (value - args[0]!) / (args[1]! - args[0]!);
  },
  logDensity(value, args) {
    if (args[0] === args[1]) return logPointMass(value, args[0]!);
    return value >= args[0]! && value <= args[1]! ? -Math.log(args[1]! - args[0]!) : -Infinity;
  },
  score(_value, args, into) {
    const width = args[1]! - args[0]!;
    into[0] = width > 0 ? 1 / width : 0;
    into[1] = -into[0];
  },
  supportMoves: () => true,
  slopes(u, _value, _args, into) {
    into[0] = 1 - u;
    into[1] = u;
  },
};
