import type { ContinuousLaw, LawArguments } from "./law.ts";
import { logPointMass } from "./log-terms.ts";
import { unlessFinite, unlessOrdered } from "./requirements.ts";

const isBelowMode = (u: number, args: LawArguments): boolean => u * (args[2]! - args[0]!) < args[1]! - args[0]!;

/** Between `low` and `high`, and most likely near `mode`. */
export const triangular: ContinuousLaw<[low: number, mode: number, high: number]> = {
  name: "triangular",
  arity: 3,
  discrete: false,
  objection: (args) =>
    unlessFinite("low", args[0]) ??
    unlessFinite("mode", args[1]) ??
    unlessFinite("high", args[2]) ??
    unlessOrdered("low", args[0]!, "mode", args[1]!) ??
    unlessOrdered("mode", args[1]!, "high", args[2]!),
  quantile(u, args) {
    const width = args[2]! - args[0]!;
    if (isBelowMode(u, args)) return args[0]! + Math.sqrt(u * width * (args[1]! - args[0]!));
    return args[2]! - Math.sqrt((1 - u) * width * (args[2]! - args[1]!));
  },
  cdf(value, args) {
    const [low, mode, high] = [args[0]!, args[1]!, args[2]!];
    if (value >= high) return 1;
    if (value <= low) return 0;
    if (value < mode) return (value - low) ** 2 / ((high - low) * (mode - low));
    return 1 - (high - value) ** 2 / ((high - low) * (high - mode));
  },
  logDensity(value, args) {
    const [low, mode, high] = [args[0]!, args[1]!, args[2]!];
    if (low === high) return logPointMass(value, low);
    if (value < low || value > high) return -Infinity;
    if (value === mode) return Math.log(2 / (high - low));
    const height = value < mode ? (value - low) / (mode - low) : (high - value) / (high - mode);
    return Math.log((2 * height) / (high - low));
  },
  score(value, args, into) {
    const [low, mode, high] = [args[0]!, args[1]!, args[2]!];
    into.fill(0, 0, 3);
    if (low === high) return;
    into[0] = 1 / (high - low);
    into[2] = -into[0];
    if (value < mode) {
      into[0] += 1 / (mode - low) - 1 / (value - low);
      into[1] = -1 / (mode - low);
    } else if (value > mode) {
      into[1] = 1 / (high - mode);
      into[2] += 1 / (high - value) - 1 / (high - mode);
    }
  },
  // A mode that leaves an end opens a new side of the triangle, which no score sees.
  supportMoves: (args, argument) => argument !== 1 || args[1] === args[0] || args[1] === args[2],
  slopes(u, _value, args, into) {
    const width = args[2]! - args[0]!;
    const peak = width > 0 ? (args[1]! - args[0]!) / width : 0.5;
    if (u < peak) {
      into[1] = 0.5 * Math.sqrt(u / peak);
      into[2] = into[1] * peak;
      into[0] = 1 - into[1] - into[2];
    } else {
      into[1] = 0.5 * Math.sqrt((1 - u) / (1 - peak));
      into[0] = into[1] * (1 - peak);
      into[2] = 1 - into[1] - into[0];
    }
  },
};
