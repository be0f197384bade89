import type { LifetimeLaw } from "@monro/data";
import { findRoot, searchRoot } from "../from-data/find-root.ts";

const AGES_SCANNED = 200;
/** The cumulative hazards between which a best age is sought: hardly any unit fails before one, or lives to the other. */
const [LEAST_HAZARD, MOST_HAZARD] = [1e-15, 25];

/** The whole costs of renewing one unit. */
export interface UnitCosts {
  readonly planned: number;
  readonly failure: number;
}

/** The mean time until a unit fails or reaches `age`. */
function meanService(law: LifetimeLaw, logAge: number): number {
  return Math.exp(logAge + law.logSurvival(logAge)) + Math.exp(law.logMean) * law.shareOfMeanBelow(logAge);
}

/** The long-run cost per unit of time of replacing at `age` or at failure, by the renewal-reward theorem. */
export function costRate(law: LifetimeLaw, { planned, failure }: UnitCosts, age: number): number {
  if (age === Infinity) return failure / Math.exp(law.logMean);
  const failing = -Math.expm1(law.logSurvival(Math.log(age)));
  return (planned + (failure - planned) * failing) / meanService(law, Math.log(age));
}

/** The age by which the cumulative hazard is `hazard`. */
function ageAtHazard(law: LifetimeLaw, hazard: number): number {
  const shortfall = (logAge: number): number => Math.log(hazard / -law.logSurvival(logAge));
  return Math.exp(searchRoot(shortfall, law.logMean, { step: 1 / 64, reach: 256, tolerance: 1e-9 }));
}

/**
 * The age of least cost, or Infinity where none beats running to failure. The cost falls for as long as
 * hazard × mean service − P(failure) is below planned / (failure − planned).
 */
export function bestAge(law: LifetimeLaw, costs: UnitCosts): number {
  if (costs.failure <= costs.planned) return Infinity;
  const fall = (logAge: number): number => {
    const logSurvival = law.logSurvival(logAge);
    const hazard = Math.exp(law.logDensity(logAge) - logSurvival - logAge);
    return (
      costs.planned / (costs.failure - costs.planned) - hazard * meanService(law, logAge) - Math.expm1(logSurvival)
    );
  };
  const low = Math.max(law.logMean - 64, Math.log(ageAtHazard(law, LEAST_HAZARD)));
  const high = Math.min(law.logMean + 64, Math.log(ageAtHazard(law, MOST_HAZARD)));
  for (let step = 1; step <= AGES_SCANNED; step++) {
    const logAge = low + ((high - low) * step) / AGES_SCANNED;
    if (!(fall(logAge) <= 0)) continue;
    const age = Math.exp(findRoot(fall, low, logAge, 1e-11));
    return costRate(law, costs, age) < costRate(law, costs, Infinity) ? age : Infinity;
  }
  return Infinity;
}

/** The fraction of the cost of running to failure that the best age saves. */
export function bestSaving(law: LifetimeLaw, costs: UnitCosts): number {
  return 1 - costRate(law, costs, bestAge(law, costs)) / costRate(law, costs, Infinity);
}
