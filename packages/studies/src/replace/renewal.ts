import type { LifetimeLaw } from "@monro/data";
import { ageAtHazard } from "../fit/life-figures.ts";
import { findRoot } from "../from-data/find-root.ts";
import { integrate } from "../from-data/integrate.ts";

/** Ages are scanned for the first at which the cost rises, since a lognormal cost falls again. */
const AGES_SCANNED = 200;
/** The cumulative hazards between which a best age is sought: hardly any unit fails before one, or lives to the other. */
const [LEAST_HAZARD, MOST_HAZARD] = [1e-15, 25];
/** The same upper end for a unit that is repaired, where it is the expected number of repairs. */
const MOST_REPAIRS = 1e9;
/** e to the minus this is lost in rounding, be it a chance of survival or a factor of discount. */
const NEGLIGIBLE = 36;

/** What it costs to keep one unit in service. */
export interface UnitCosts {
  readonly planned: number;
  /** The whole cost of a failure: that of a new unit, or of a repair. */
  readonly failure: number;
  /** Whether a failure is repaired minimally, which leaves the unit as old as it was. */
  readonly isRepaired?: boolean;
  /** The continuous rate of discount for each unit of age. */
  readonly discount?: number;
}

/** The expected present values, at its start, of the time from one new unit to the next. */
interface Cycle {
  /** Of one for each unit of time that it lasts. */
  readonly service: number;
  /** Of one for each failure. */
  readonly failures: number;
  /** Of one for the planned replacement that may end it. */
  readonly planned: number;
}

function cycleOf(law: LifetimeLaw, { isRepaired, discount = 0 }: UnitCosts, age: number): Cycle {
  const logSurvival = (at: number): number => (at === Infinity ? -Infinity : law.logSurvival(Math.log(at)));
  const inService = (at: number): number => (isRepaired ? 1 : Math.exp(logSurvival(at)));
  const failuresBy = (at: number): number => (isRepaired ? -logSurvival(at) : -Math.expm1(logSurvival(at)));
  if (discount === 0) {
    const [planned, failures] = [inService(age), failuresBy(age)];
    if (isRepaired) return { service: age, failures, planned };
    const mean = Math.exp(law.logMean);
    const service = age === Infinity ? mean : age * planned + mean * law.shareOfMeanBelow(Math.log(age));
    return { service, failures, planned };
  }
  const end = Math.min(age, NEGLIGIBLE / discount, isRepaired ? Infinity : ageAtHazard(law, NEGLIGIBLE));
  const worth = (at: number): number => Math.exp(-discount * at);
  return {
    service: integrate((at) => worth(at) * inService(at), end),
    // By parts, which spares the density and its pole at 0.
    failures: worth(end) * failuresBy(end) + discount * integrate((at) => worth(at) * failuresBy(at), end),
    planned: worth(age) * inService(age),
  };
}

/**
 * The cost per unit of time of replacing at `age`, by the renewal-reward theorem (Barlow and Hunter, 1960, policies I
 * and II). Under a discount it is the steady rate of spending that has the same present value (Fox, 1966).
 */
export function costRate(law: LifetimeLaw, costs: UnitCosts, age: number): number {
  const { service, failures, planned } = cycleOf(law, costs, age);
  return (costs.failure * failures + costs.planned * planned) / service;
}

/**
 * The age of least cost, or Infinity where none beats never replacing a working unit. The cost falls for as long as
 * hazard × service − failures is below the planned cost over what a failure adds to it.
 */
export function bestAge(law: LifetimeLaw, costs: UnitCosts): number {
  const extra = costs.isRepaired ? costs.failure : costs.failure - costs.planned;
  if (extra <= 0) return Infinity;
  const fall = (logAge: number): number => {
    const hazard = Math.exp(law.logDensity(logAge) - law.logSurvival(logAge) - logAge);
    const { service, failures } = cycleOf(law, costs, Math.exp(logAge));
    return costs.planned / extra - hazard * service + failures;
  };
  const low = Math.max(law.logMean - 64, Math.log(ageAtHazard(law, LEAST_HAZARD)));
  const high = Math.min(law.logMean + 64, Math.log(ageAtHazard(law, costs.isRepaired ? MOST_REPAIRS : MOST_HAZARD)));
  const undiscounted = costs.discount ? bestAge(law, { ...costs, discount: 0 }) : 0;
  if (undiscounted === Infinity) return Infinity;
  // A discount only puts the best age later, so its costly scan can start at the age that is best without one.
  const first = Math.max(1, Math.floor((AGES_SCANNED * (Math.log(undiscounted) - low)) / (high - low)));
  for (let step = first; step <= AGES_SCANNED; step++) {
    const logAge = low + ((high - low) * step) / AGES_SCANNED;
    if (!(fall(logAge) <= 0)) continue;
    const age = Math.exp(findRoot(fall, low, logAge, 1e-11));
    return costs.isRepaired || costRate(law, costs, age) < costRate(law, costs, Infinity) ? age : Infinity;
  }
  return Infinity;
}

/** The fraction of the cost of running to failure that the best age saves. */
export function bestSaving(law: LifetimeLaw, costs: UnitCosts): number {
  return 1 - costRate(law, costs, bestAge(law, costs)) / costRate(law, costs, Infinity);
}
