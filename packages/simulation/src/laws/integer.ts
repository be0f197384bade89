import type { DiscreteLaw, LawArguments } from "./law.ts";
import { demand, unlessOrdered } from "./requirements.ts";

const countOf = (args: LawArguments): number => args[1]! - args[0]! + 1;
const unlessWhole = (name: string, value: unknown): string | undefined =>
  Number.isSafeInteger(value) ? undefined : demand(name, "a whole number", value);

/** A whole number from `low` to `high`, both included, each as likely as any other. */
export const integer: DiscreteLaw<[low: number, high: number]> = {
  name: "integer",
  arity: 2,
  wholeArguments: 2,
  discrete: true,
  objection: (args) =>
    unlessWhole("low", args[0]) ?? unlessWhole("high", args[1]) ?? unlessOrdered("low", args[0]!, "high", args[1]!),
  quantile: (u, args) => args[0]! + Math.max(0, Math.ceil(u * countOf(args)) - 1),
  cdf: (value, args) => Math.min(1, Math.max(0, (Math.floor(value) - args[0]! + 1) / countOf(args))),
  logDensity: (value, args) =>
    Number.isInteger(value) && value >= args[0]! && value <= args[1]! ? -Math.log(countOf(args)) : -Infinity,
  score: (_value, _args, into) => void into.fill(0, 0, 2),
  supportMoves: () => true,
  largest: (args) => args[1]!,
  cdfSlopes: (_value, _args, into) => void into.fill(0, 0, 2),
};
