import { FAMILIES, type FittedLaw, type LifetimeLaw } from "@monro/data";
import { type Estimate, exactly, type JointEstimate, marginal, transform, varianceOf } from "@monro/statistics";
import { fromLogarithm, onLogScale } from "../fit/log-scale.ts";
import { type DecisionRun, runOf, withoutRun } from "../from-data/decision-run.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { tune } from "../tune/tune.ts";
import { loneUnitModel } from "./models.ts";
import { bestAge, costRate, type UnitCosts } from "./renewal.ts";
import type { Replacement } from "./replace-contract.ts";

/** Leaves the simulation's error far below the fit's. The benchmark `data-coverage` guards it. */
const DEFAULT_BUDGET = 20_000;

/** A tuned policy, and the run that found it. */
export interface Policy extends Pick<Replacement, "objective" | "saving" | "eachAlone"> {
  readonly optimum: { readonly age: Estimate; readonly opportunityAge?: Estimate };
  readonly run: DecisionRun;
}

/** The logarithm of the best age, with the error that the fit passes on to it by the delta method. */
export function logBestAge({ family, estimate }: FittedLaw, costs: UnitCosts): JointEstimate {
  return transform(estimate, (point) => [Math.log(bestAge(FAMILIES[family].lawAt(point), costs))]);
}

/** An age found by simulation, with the error of the fit added to its own. */
export function withFitError({ value, stderr }: Estimate, logAge: JointEstimate): Estimate {
  const fitError = Math.sqrt(varianceOf(logAge, 0));
  return onLogScale(value, Math.hypot(stderr / value, Number.isNaN(fitError) ? Infinity : fitError));
}

/** A fraction saved, whose interval cannot pass 1. */
export function asSaving({ value, stderr, interval: [low, high] }: Estimate): Estimate {
  return { value, stderr, interval: [low, Math.min(1, high)] };
}

/** The best age under a fitted law, and the run that found it. The formula alone serves a discount and minimal repair. */
async function tuneAge(
  law: LifetimeLaw,
  costs: UnitCosts,
  guess: number,
  options: DecisionRunOptions,
): Promise<[Estimate, DecisionRun]> {
  if (costs.discount || costs.isRepaired)
    return [exactly(guess), withoutRun(options, "The best age is the root of the cost formula's slope.")];
  const model = loneUnitModel(law, costs, guess);
  const tuned = await tune(model, { budget: DEFAULT_BUDGET, estimator: "pathwise", ...options, engine: "replay" });
  return [
    tuned.optimum.age as Estimate,
    runOf(tuned, options, "The cost of a life is smooth in the age of replacement."),
  ];
}

/**
 * Tunes the age at which a lone unit is replaced. Replacing must pay under the fitted law. The saving is over keeping
 * a unit until `keptUntil`, or until the best age if that is later.
 */
export async function tuneLoneUnit(
  fitted: FittedLaw,
  costs: UnitCosts,
  options: DecisionRunOptions,
  keptUntil = Infinity,
): Promise<Policy> {
  const { lawAt } = FAMILIES[fitted.family];
  const logAge = logBestAge(fitted, costs);
  const [age, run] = await tuneAge(lawAt(fitted.estimate.value), costs, Math.exp(logAge.value[0]!), options);
  // The cost is flat at the best age, so the error of the age adds nothing to that of the cost.
  const rates = transform(fitted.estimate, (point) => {
    const rate = costRate(lawAt(point), costs, age.value);
    return [Math.log(rate), 1 - rate / costRate(lawAt(point), costs, Math.max(keptUntil, age.value))];
  });
  return {
    optimum: { age: withFitError(age, logAge) },
    objective: fromLogarithm(rates, 0),
    saving: asSaving(marginal(rates, 1)),
    run,
  };
}
