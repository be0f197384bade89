import { LOG_ROOT_TWO_PI, normalCdf, normalQuantile } from "../special/standard-normal.ts";
import type { ContinuousLaw, LawArguments } from "./law.ts";
import { demand, unlessFinite, unlessPositive } from "./requirements.ts";

/** Beyond this many standard deviations, a normal tail's probability is too small for a double. */
const FARTHEST = 35;

const standardised = (value: number, args: LawArguments): number => (value - args[0]!) / args[1]!;
const density = (z: number): number => Math.exp(-0.5 * z * z - LOG_ROOT_TWO_PI);
/** z times a weight that is 0 where z is infinite. */
const weighted = (z: number, weight: number): number => (weight === 0 ? 0 : z * weight);
/** The standard normal probability between a and b, from the nearer tail, where no digits are lost. */
const massBetween = (a: number, b: number): number =>
  a > 0 ? normalCdf(-a) - normalCdf(-b) : normalCdf(b) - normalCdf(a);
const endsOf = (args: LawArguments): [number, number] => [standardised(args[2]!, args), standardised(args[3]!, args)];

/** A normal of this `mean` and `sd`, given that it lies between `low` and `high`. Either may be infinite. */
export const truncatedNormal: ContinuousLaw<[mean: number, sd: number, low: number, high: number]> = {
  name: "truncatedNormal",
  arity: 4,
  discrete: false,
  objection(args) {
    const shape = unlessFinite("mean", args[0]) ?? unlessPositive("sd", args[1]!);
    if (shape !== undefined) return shape;
    if (typeof args[2] !== "number" || Number.isNaN(args[2])) return demand("low", "a number", args[2]);
    if (typeof args[3] !== "number" || !(args[3] > args[2])) return demand("high", `above low, ${args[2]}`, args[3]);
    const [a, b] = endsOf(args);
    const distance = Math.max(a, -b);
    return distance <= FARTHEST ? undefined : demand("the range", `within ${FARTHEST} sd of the mean`, distance);
  },
  quantile(u, args) {
    const [a, b] = endsOf(args);
    const mass = massBetween(a, b);
    const below = normalCdf(a) + u * mass;
    const z = below <= 0.5 ? normalQuantile(below) : -normalQuantile(normalCdf(-b) + (1 - u) * mass);
    return Math.min(args[3]!, Math.max(args[2]!, args[0]! + args[1]! * z));
  },
  cdf(value, args) {
    if (value <= args[2]!) return 0;
    const [a, b] = endsOf(args);
    return value >= args[3]! ? 1 : massBetween(a, standardised(value, args)) / massBetween(a, b);
  },
  logDensity(value, args) {
    if (value < args[2]! || value > args[3]!) return -Infinity;
    return -0.5 * standardised(value, args) ** 2 - LOG_ROOT_TWO_PI - Math.log(args[1]! * massBetween(...endsOf(args)));
  },
  score(value, args, into) {
    const [a, b] = endsOf(args);
    const [z, sd, mass] = [standardised(value, args), args[1]!, massBetween(a, b)];
    into[2] = density(a) / (sd * mass);
    into[3] = -density(b) / (sd * mass);
    into[0] = z / sd - into[2] - into[3];
    into[1] = (z * z - 1) / sd - weighted(a, into[2]) - weighted(b, into[3]);
  },
  supportMoves: (args, argument) => argument >= 2 && Number.isFinite(args[argument]),
  // From Φ(z) = (1 − u) Φ(a) + u Φ(b).
  slopes(u, value, args, into) {
    const [a, b] = endsOf(args);
    const z = standardised(value, args);
    into[2] = (1 - u) * Math.exp(0.5 * (z * z - a * a));
    into[3] = u * Math.exp(0.5 * (z * z - b * b));
    into[0] = 1 - into[2] - into[3];
    into[1] = z - weighted(a, into[2]) - weighted(b, into[3]);
  },
};
