import type { ContinuousLaw } from "./law.ts";
import { unlessPositive } from "./requirements.ts";

/** Below x with probability 1 / (1 + (scale / x) ** shape), so `scale` is the median. */
export const loglogistic: ContinuousLaw<[shape: number, scale: number]> = {
  name: "loglogistic",
  arity: 2,
  discrete: false,
  objection: (args) => unlessPositive("shape", args[0]!) ?? unlessPositive("scale", args[1]!),
  quantile: (u, args) => Math.max(args[1]! * (u / (1 - u)) ** (1 / args[0]!), Number.MIN_VALUE),
  cdf: (value, args) => (value > 0 ? 1 / (1 + (args[1]! / value) ** args[0]!) : 0),
  logDensity(value, args) {
    if (value <= 0) return -Infinity;
    const logOdds = Math.abs(args[0]! * Math.log(value / args[1]!));
    return Math.log(args[0]! / value) - logOdds - 2 * Math.log1p(Math.exp(-logOdds));
  },
  score(value, args, into) {
    const logScaled = Math.log(value / args[1]!);
    const pull = Math.tanh((args[0]! * logScaled) / 2);
    into[0] = 1 / args[0]! - logScaled * pull;
    into[1] = (args[0]! / args[1]!) * pull;
  },
  supportMoves: () => false,
  slopes(u, value, args, into) {
    into[0] = (-value * Math.log(u / (1 - u))) / args[0]! ** 2;
    into[1] = value / args[1]!;
  },
};
