import { FAMILIES, type FittedLaw, type LifetimeLaw } from "@monro/data";
import { criticalValue, type Estimate, spanning, transform, varianceOf } from "@monro/statistics";
import { searchRoot } from "../from-data/find-root.ts";

/** The age by which the cumulative hazard is `hazard`. */
export function ageAtHazard(law: LifetimeLaw, hazard: number): number {
  const shortfall = (logAge: number): number => Math.log(hazard / -law.logSurvival(logAge));
  return Math.exp(searchRoot(shortfall, law.logMean, { step: 1 / 64, reach: 256, tolerance: 1e-9 }));
}

/**
 * The half-width, in standard errors, of the interval of a figure that rests on so many failures. With few of them the
 * normal law's 1.96 is too short, and Student's makes up for most of that: see the benchmark `fleet-coverage`.
 */
export function criticalFor({ hasKnownShape, family }: FittedLaw, failures: number): number {
  return criticalValue(hasKnownShape || family === "exponential" ? Infinity : Math.max(2, failures - 2));
}

/** A figure that rises with the scale. Its interval is made on the scale of `onScale`, where the error is near normal. */
function figureOf(
  fitted: FittedLaw,
  failures: number,
  onScale: (law: LifetimeLaw) => number,
  back: (scaled: number) => number,
): Estimate {
  const joint = transform(fitted.estimate, (point) => [onScale(FAMILIES[fitted.family].lawAt(point))]);
  const middle = joint.value[0]!;
  const reach = criticalFor(fitted, failures) * Math.sqrt(varianceOf(joint, 0)) || 0;
  return spanning(back(middle), back(middle - reach), back(fitted.isBound ? Infinity : middle + reach));
}

/** The age by which `percent` of the units have failed: the B10 life for 10. */
export function percentileOf(fitted: FittedLaw, failures: number, percent: number): Estimate {
  return figureOf(fitted, failures, (law) => Math.log(ageAtHazard(law, -Math.log1p(-percent / 100))), Math.exp);
}

/** The share of units that still work at an age. */
export function reliabilityOf(fitted: FittedLaw, failures: number, age: number): Estimate {
  const onScale = (law: LifetimeLaw): number => -Math.log(-law.logSurvival(Math.log(age)));
  return figureOf(fitted, failures, onScale, (scaled) => Math.exp(-Math.exp(-scaled)));
}

/** An estimate whose interval also holds the values that `rivals`, other laws that fit about as well, give for it. */
export function withRivals(estimate: Estimate, rivals: readonly Estimate[]): Estimate {
  const all = [estimate, ...rivals];
  return spanning(
    estimate.value,
    Math.min(...all.map(({ interval }) => interval[0])),
    Math.max(...all.map(({ interval }) => interval[1])),
  );
}
