import type { ContinuousLaw, LawArguments } from "./law.ts";
import { unlessFinite, unlessPositive } from "./requirements.ts";

const standardQuantile = (u: number): number => -Math.log(-Math.log(u));
const standardised = (value: number, args: LawArguments): number => (value - args[0]!) / args[1]!;

/** The law of maxima, such as a year's highest flood: below x with probability exp(−exp((location − x) / scale)). */
export const gumbel: ContinuousLaw<[location: number, scale: number]> = {
  name: "gumbel",
  arity: 2,
  discrete: false,
  objection: (args) => unlessFinite("location", args[0]) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => args[0]! + args[1]! * standardQuantile(u),
  cdf: (value, args) => Math.exp(-Math.exp(-standardised(value, args))),
  logDensity(value, args) {
    const z = standardised(value, args);
    return z === -Infinity ? z : -z - Math.exp(-z) - Math.log(args[1]!);
  },
  score(value, args, into) {
    const z = standardised(value, args);
    into[0] = -Math.expm1(-z) / args[1]!;
    into[1] = z * into[0] - 1 / args[1]!;
  },
  supportMoves: () => false,
  slopes(u, _value, _args, into) {
    into[0] = 1;
    into[1] = standardQuantile(u);
  },
};
