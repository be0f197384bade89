import { standardExponential } from "../special/standard-exponential.ts";
import type { ContinuousLaw } from "./law.ts";
import { unlessPositive } from "./requirements.ts";

/** At least `scale`, and above x with probability (scale / x) ** shape. The mean is finite for a shape above 1. */
export const pareto: ContinuousLaw<[shape: number, scale: number]> = {
  name: "pareto",
  arity: 2,
  discrete: false,
  objection: (args) => unlessPositive("shape", args[0]!) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => args[1]! * Math.exp(standardExponential(u) / args[0]!),
  cdf: (value, args) => (value > args[1]! ? -Math.expm1(args[0]! * Math.log(args[1]! / value)) : 0),
  logDensity: (value, args) =>
    value >= args[1]! ? Math.log(args[0]! / value) + args[0]! * Math.log(args[1]! / value) : -Infinity,
  score(value, args, into) {
    into[0] = 1 / args[0]! + Math.log(args[1]! / value);
    into[1] = args[0]! / args[1]!;
  },
  supportMoves: (_args, argument) => argument === 1,
  slopes(u, value, args, into) {
    into[0] = (-value * standardExponential(u)) / args[0]! ** 2;
    into[1] = value / args[1]!;
  },
};
