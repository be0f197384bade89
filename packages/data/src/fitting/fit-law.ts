import type { JointEstimate } from "@monro/statistics";
import type { Family, LifetimeSample } from "../contract.ts";
import { FAMILIES } from "./families.ts";
import { type Likelihood, likelihoodOf } from "./likelihood.ts";
import { maximize } from "./newton.ts";

/** With an error this large in the wear, the search has stopped on a plateau and not on a top. */
const PLATEAU = 30;
/** Beyond this logarithm a parameter's variance is no longer a number. */
const LARGEST_LOG = 340;

/** One family's maximum-likelihood fit. */
export interface FittedLaw {
  readonly family: Family;
  /** The point of `FAMILIES[family]`, with its error from the observed information. */
  readonly estimate: JointEstimate;
  readonly logLikelihood: number;
  readonly aic: number;
  /** Whether the shape was given, and only the scale estimated. */
  readonly hasKnownShape?: boolean;
  /** Whether the scale is only a lower bound, since no unit failed. */
  readonly isBound?: boolean;
}

/** Why these lifetimes give a family with a shape no finite estimate, where that can be seen beforehand. */
export function obstacleToFit({ time, upper, count }: LifetimeSample): string | undefined {
  const firstFailure = upper.reduce((least, end, row) => (count[row]! > 0 ? Math.min(least, end) : least), Infinity);
  if (firstFailure === Infinity) {
    return (
      "There is no failure in the data, so no lifetime law can be fitted. Check the event column and --failed. " +
      "If the shape is known from like units, fit --shape gives a lower bound on the life."
    );
  }
  if (time.some((age, row) => age > firstFailure && count[row]! > 0)) return undefined;
  return (
    `No unit is known to have outlived the first failure, at ${firstFailure}. The likelihood then keeps rising with the ` +
    "shape, and no finite estimate exists. More data are needed; until then, give --family exponential or a known --shape."
  );
}

function fitFamily(
  family: Family,
  likelihood: Likelihood,
  starts: readonly (readonly number[])[],
): FittedLaw | undefined {
  const { dimension, lawAt } = FAMILIES[family];
  for (const start of starts) {
    const top = maximize((point) => likelihood.at(lawAt(point)), start.slice(0, dimension), likelihood.failures);
    if (!top || Math.abs(top.point[0]!) > LARGEST_LOG) continue;
    if (Math.hypot(...top.errors.map((error) => error.at(-1)!)) > PLATEAU) continue;
    const value = top.point.with(0, top.point[0]! + likelihood.offset);
    const logLikelihood = top.value + likelihood.constant;
    return {
      family,
      estimate: { value, errors: top.errors, freedom: Infinity, bias: value.map(() => 0) },
      logLikelihood,
      aic: 2 * dimension - 2 * logLikelihood,
    };
  }
  return undefined;
}

/** Fits each of `families` whose likelihood has a maximum, and gives them by rising AIC. The sample needs a failure. */
export function fitLaws(sample: LifetimeSample, families: readonly Family[]): FittedLaw[] {
  const likelihood = likelihoodOf(sample);
  const unit = Math.exp(likelihood.offset);
  const exposure = sample.time.reduce(
    (sum, age, row) => sum + (sample.count[row]! * (age - sample.entry[row]!)) / unit,
    0,
  );
  // The exponential law's estimate is the first start; the others serve where the search from there loses its way.
  const location = exposure > 0 ? Math.log(exposure / likelihood.failures) : 0;
  const starts = [
    [location, 0],
    [0, 1.5],
    [location, -1.5],
  ];
  return families.flatMap((family) => fitFamily(family, likelihood, starts) ?? []).sort((a, b) => a.aic - b.aic);
}

/**
 * Fits the scale of a Weibull law whose shape is known. With no failure, it gives the least scale under which that
 * outcome has a chance of 5% (Nelson, 1985, "Weibull analysis of reliability data with few or no failures").
 */
export function fitKnownShape(sample: LifetimeSample, shape: number): FittedLaw | undefined {
  const { time, upper, entry, count } = sample;
  const ends = time.map((age, row) => (upper[row] === Infinity ? age : upper[row]!));
  const longest = ends.reduce((most, age) => Math.max(most, age), 0);
  const exposure = count.reduce(
    (sum, units, row) => sum + units * ((ends[row]! / longest) ** shape - (entry[row]! / longest) ** shape),
    0,
  );
  if (!(exposure > 0)) return undefined;
  const locationFor = (failures: number): number => Math.log(longest) + Math.log(exposure / failures) / shape;
  const lawWith = (location: number, errors: number[][], logLikelihood: number): FittedLaw => ({
    family: "weibull",
    estimate: { value: [location, Math.log(shape)], errors, freedom: Infinity, bias: [0, 0] },
    logLikelihood,
    aic: 2 - 2 * logLikelihood,
    hasKnownShape: true,
  });
  const likelihood = likelihoodOf(sample);
  const { failures, offset, constant } = likelihood;
  if (failures === 0) return { ...lawWith(locationFor(-Math.log(0.05)), [], 0), isBound: true };
  const at = ([location]: readonly number[]): number =>
    likelihood.at(FAMILIES.weibull.lawAt([location!, Math.log(shape)]));
  const top = maximize(at, [locationFor(failures) - offset], failures);
  return top && top.errors[0]![0]! ** 2 < PLATEAU ** 2
    ? lawWith(top.point[0]! + offset, [[top.errors[0]![0]!, 0]], top.value + constant)
    : undefined;
}
