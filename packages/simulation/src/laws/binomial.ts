import { betainc, betaln } from "../special/functions.ts";
import { normalQuantile } from "../special/standard-normal.ts";
import { searchCount } from "./count-search.ts";
import type { DiscreteLaw } from "./law.ts";
import { isCount, over, timesLog, timesLogComplement } from "./log-terms.ts";
import { demand, unlessProbability } from "./requirements.ts";

/** Up to this mean, counting from 0 is quicker than one call of the distribution function. */
const SMALL_MEAN = 200;

function logMass(k: number, n: number, p: number): number {
  if (!isCount(k) || k > n) return -Infinity;
  return timesLog(k, p) + timesLogComplement(n - k, p) - Math.log(n + 1) - betaln(k + 1, n - k + 1);
}

function cdf(value: number, n: number, p: number): number {
  if (value < 0) return 0;
  const k = Math.floor(value);
  return k >= n ? 1 : betainc(p, k + 1, n - k, true, true);
}

/** For p ≤ ½, where the probability of 0 cannot underflow at a small mean. */
function quantileOfRarer(u: number, n: number, p: number): number {
  const odds = p / (1 - p);
  const recurrence = { rise: n * odds, fall: odds };
  if (n * p <= SMALL_MEAN) {
    const none = Math.exp(n * Math.log1p(-p));
    return Math.min(n, searchCount(u, 0, none, none, recurrence));
  }
  const z = normalQuantile(u);
  const rough = n * p + z * Math.sqrt(n * p * (1 - p)) + ((1 - 2 * p) * (z * z - 1)) / 6;
  const guess = Math.min(n, Math.max(0, Math.round(rough)));
  return Math.min(n, searchCount(u, guess, Math.exp(logMass(guess, n, p)), cdf(guess, n, p), recurrence));
}

/** The number of successes in `n` trials. */
export const binomial: DiscreteLaw<[n: number, p: number]> = {
  name: "binomial",
  arity: 2,
  wholeArguments: 1,
  discrete: true,
  objection: (args) =>
    Number.isSafeInteger(args[0]) && args[0]! >= 0
      ? unlessProbability("p", args[1]!)
      : demand("n", "a whole number, 0 or more", args[0]),
  quantile(u, args) {
    const n = args[0]!;
    const p = args[1]!;
    return p <= 0.5 ? quantileOfRarer(u, n, p) : n - quantileOfRarer(1 - u, n, 1 - p);
  },
  cdf: (value, args) => cdf(value, args[0]!, args[1]!),
  logDensity: (value, args) => logMass(value, args[0]!, args[1]!),
  score(value, args, into) {
    into[0] = 0;
    into[1] = over(value, args[1]!) - over(args[0]! - value, 1 - args[1]!);
  },
  supportMoves: (args, argument) => argument === 0 || (args[0]! > 0 && (args[1] === 0 || args[1] === 1)),
  largest: (args) => args[0]!,
  cdfSlopes(value, args, into) {
    into[0] = 0;
    into[1] = -args[0]! * Math.exp(logMass(Math.floor(value), args[0]! - 1, args[1]!));
  },
};
