import { gammaln } from "../special/functions.ts";
import { gammaTail } from "../special/incomplete-gamma.ts";
import { normalQuantile } from "../special/standard-normal.ts";
import { searchCount } from "./count-search.ts";
import type { DiscreteLaw } from "./law.ts";
import { isCount, over, timesLog } from "./log-terms.ts";
import { demand, unlessNonNegative } from "./requirements.ts";

/** Up to this mean, counting from 0 is quicker than one call of the distribution function. */
const SMALL_MEAN = 100;
const LARGEST_MEAN = 1e12;

function logMass(k: number, mean: number): number {
  return isCount(k) ? timesLog(k, mean) - mean - gammaln(k + 1) : -Infinity;
}

function cdf(value: number, mean: number): number {
  if (value < 0) return 0;
  return mean === 0 || value === Infinity ? 1 : gammaTail(mean, Math.floor(value) + 1, true);
}

/** The number of events of a Poisson process that expects `mean` of them. */
export const poisson: DiscreteLaw<[mean: number]> = {
  name: "poisson",
  arity: 1,
  discrete: true,
  objection: (args) =>
    unlessNonNegative("mean", args[0]!) ??
    (args[0]! > LARGEST_MEAN ? demand("mean", "at most 1e12", args[0]) : undefined),
  quantile(u, args) {
    const mean = args[0]!;
    const recurrence = { rise: mean, fall: 0 };
    if (mean <= SMALL_MEAN) {
      const none = Math.exp(-mean);
      return searchCount(u, 0, none, none, recurrence);
    }
    const z = normalQuantile(u);
    const guess = Math.max(0, Math.round(mean + z * Math.sqrt(mean) + (z * z - 1) / 6));
    return searchCount(u, guess, Math.exp(logMass(guess, mean)), cdf(guess, mean), recurrence);
  },
  cdf: (value, args) => cdf(value, args[0]!),
  logDensity: (value, args) => logMass(value, args[0]!),
  score(value, args, into) {
    into[0] = over(value, args[0]!) - 1;
  },
  supportMoves: (args) => args[0] === 0,
  largest: () => Infinity,
  cdfSlopes(value, args, into) {
    into[0] = -Math.exp(logMass(Math.floor(value), args[0]!));
  },
};
