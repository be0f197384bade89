import { FAMILIES, type FittedLaw, type LifetimeLaw } from "@monro/data";
import { laws, type Warning } from "@monro/simulation";
import { type Estimate, estimateOf, exactly, spanning, transform, varianceOf, Z95 } from "@monro/statistics";
import { evaluate } from "../evaluate.ts";
import { onLogScale } from "../fit/log-scale.ts";
import { type DecisionRun, runOf } from "../from-data/decision-run.ts";
import type { DecisionRunOptions, RunOptions } from "../run/run-contract.ts";
import { tune } from "../tune/tune.ts";
import { asSaving, logBestAge, type Policy, withFitError } from "./lone-policy.ts";
import { type GroupCosts, groupModel } from "./models.ts";
import { bestAge, costRate, type UnitCosts } from "./renewal.ts";
import { LEAST_SAVING } from "./verdict.ts";

/** Visits × units that a run simulates by default. */
const DEFAULT_EFFORT = 10e6;
const LEAST_BUDGET = 40_000;
/** The share of the budget that finds the thresholds. The rest prices them, on fresh numbers. */
const SEARCH_SHARE = 0.3;
/** In mean lives. The search reaches three times as far, which hardly any unit outlives. */
const LATEST_GUESS = 1.5;
const LEAST_UNIT_SHARE = 0.01;
const ROUGH_CODES = ["too-short", "no-effect", "flat", "on-bound"];

/** What the simulation of a group finds, with its own errors only. */
interface Thresholds {
  readonly age: Estimate;
  readonly share: Estimate;
  readonly rate: Estimate;
  readonly run: DecisionRun;
}

/** An estimate for one unit, as one for several. */
export function timesUnits({ value, stderr, interval: [low, high] }: Estimate, units: number): Estimate {
  return { value: value * units, stderr: stderr * units, interval: [low * units, high * units] };
}

/**
 * The costs of a lone unit that splits its planned visits with the whole group. Its best age is close to the group's, and
 * moves with the fitted law as that does. So it gives the search its start, and carries the error of the fit.
 */
function sharingCosts({ planned, failure, visit, groupSize }: GroupCosts): UnitCosts {
  return { planned: planned - visit + visit / groupSize, failure };
}

function lifeSampler({ family, estimate }: FittedLaw): (uniform: number) => number {
  const args = FAMILIES[family].parameters.map(({ isLog, of }) =>
    isLog ? Math.exp(of(estimate.value)) : of(estimate.value),
  );
  const law = laws[family];
  return (uniform) => law.quantile(uniform, args);
}

/** The lower threshold, as a share of the upper one. */
function opportunityAgeOf(age: Estimate, share: Estimate): Estimate {
  const value = share.value * age.value;
  const stderr = Math.hypot(share.stderr * age.value, share.value * age.stderr || 0);
  return {
    value,
    stderr,
    interval: [Math.max(0, value - Z95 * stderr), Math.min(age.interval[1], value + Z95 * stderr)],
  };
}

/** The driver's doubts about where the best thresholds lie, in words for someone who wrote no model. */
function inPlainWords(warnings: readonly Warning[]): Warning[] {
  const others = warnings.filter(({ code }) => !ROUGH_CODES.includes(code));
  const message =
    "The cost changes so little near these thresholds that they are only roughly located; the cost is that of the " +
    "thresholds shown. A larger --budget may narrow them.";
  return others.length < warnings.length ? [...others, { code: "rough-thresholds", message }] : others;
}

/** Tunes the thresholds, then prices them on fresh numbers. `spent` is the work that went before. */
async function search(model: object, budget: number, spent: number, options: DecisionRunOptions): Promise<Thresholds> {
  const { seed = 1, signal, onProgress } = options;
  const after = (earlier: number): RunOptions => ({
    engine: "replay",
    signal,
    onProgress: ({ work }) => onProgress?.({ work: earlier + work, budget }),
  });
  const searchBudget = Math.ceil(SEARCH_SHARE * budget);
  const tuned = await tune(model, {
    estimator: "finite-difference",
    ...options,
    ...after(spent),
    budget: searchBudget,
  });
  const { age, share } = tuned.optimum as Record<"age" | "share", Estimate>;
  const work = spent + tuned.work;
  const run = {
    ...runOf(tuned, options, "The cost of a visit jumps where a unit crosses a threshold."),
    work,
    warnings: inPlainWords(tuned.warnings),
  };
  if (tuned.stopped === "interrupted") return { age, share, rate: tuned.objective, run };
  const fix = { age: age.value, share: share.value };
  const priced = await evaluate(model, { ...after(work), fix, budget: budget - work, seed: seed + 1 });
  const isCut = priced.stopped === "interrupted";
  const rate = isCut ? tuned.objective : priced.objective;
  return { age, share, rate, run: { ...run, work: work + priced.work, stopped: isCut ? "interrupted" : run.stopped } };
}

/** A tuned pair of thresholds, priced with the error of the fit. */
interface SharedPolicy extends Policy {
  /** The cost, with the error of the simulation alone. */
  readonly rate: Estimate;
  /** The fraction saved over replacing each unit alone at an age. */
  savingOver(age: number): Estimate;
}

/** Searches from the age `guess`. The error of the fit is that which it passes on to a lone unit with the costs `carrier`. */
async function tuneThresholds(
  fitted: FittedLaw,
  costs: GroupCosts,
  { guess, carrier, spent }: { guess: number; carrier: UnitCosts; spent: number },
  options: DecisionRunOptions,
): Promise<SharedPolicy> {
  const { lawAt } = FAMILIES[fitted.family];
  const law = lawAt(fitted.estimate.value);
  const budget = options.budget ?? Math.max(LEAST_BUDGET, Math.round(DEFAULT_EFFORT / costs.groupSize));
  const model = groupModel(law, lifeSampler(fitted), costs, guess);
  const { age, share, rate, run } = await search(model, budget, spent, options);

  const carrierAge = bestAge(law, carrier);
  const relativeError = (divisorAt: (other: LifetimeLaw) => number): number => {
    const logRatio = transform(fitted.estimate, (point) => [
      Math.log(costRate(lawAt(point), carrier, carrierAge) / divisorAt(lawAt(point))),
    ]);
    return Math.hypot(rate.stderr / rate.value, Math.sqrt(varianceOf(logRatio, 0)));
  };
  const savingOver = (loneAge: number): Estimate => {
    const ratio = rate.value / (costs.groupSize * costRate(law, costs, loneAge));
    return asSaving(estimateOf(1 - ratio, ratio * relativeError((other) => costRate(other, costs, loneAge))));
  };
  const ageWithError = withFitError(age, logBestAge(fitted, carrier));
  return {
    optimum: { age: ageWithError, opportunityAge: opportunityAgeOf(ageWithError, share) },
    objective: onLogScale(
      rate.value,
      relativeError(() => 1),
    ),
    saving: savingOver(Infinity),
    run,
    rate,
    savingOver,
  };
}

/** Tunes the two thresholds of a group, and compares it with `alone`, the best policy of a lone unit. */
export async function tuneGroup(
  fitted: FittedLaw,
  costs: GroupCosts,
  alone: Policy,
  options: DecisionRunOptions,
): Promise<Policy> {
  const eachAlone = {
    age: alone.optimum.age,
    objective: timesUnits(alone.objective, costs.groupSize),
    gain: exactly(0),
  };
  const optimum = { age: eachAlone.age, opportunityAge: eachAlone.age };
  const withoutSharing = { ...alone, optimum, objective: eachAlone.objective, eachAlone };
  if (costs.visit === 0) return withoutSharing;

  const carrier = sharingCosts(costs);
  const guess = bestAge(FAMILIES[fitted.family].lawAt(fitted.estimate.value), carrier);
  const start = { guess, carrier, spent: alone.run.work };
  const { rate, savingOver, ...policy } = await tuneThresholds(fitted, costs, start, options);
  if (!(rate.value < eachAlone.objective.value)) return { ...withoutSharing, run: policy.run };
  return { ...policy, eachAlone: { ...eachAlone, gain: savingOver(alone.optimum.age.value) } };
}

/** The costs of a unit that is renewed at a visit made for another. If these do not make replacing pay, nothing does. */
export function costsInPassing({ planned, failure, visit }: GroupCosts): UnitCosts {
  // A renewal that costs nothing would have no best age.
  return { planned: Math.max(planned - visit, LEAST_UNIT_SHARE * planned), failure };
}

/**
 * Tunes a group whose units are not worth replacing alone, but may be at a visit that is made anyway. `pays` says
 * whether the simulation shows a saving over running to failure.
 */
export async function tuneGroupInPassing(
  fitted: FittedLaw,
  costs: GroupCosts,
  options: DecisionRunOptions,
): Promise<Policy & { readonly pays: boolean }> {
  const law = FAMILIES[fitted.family].lawAt(fitted.estimate.value);
  const sharingAge = bestAge(law, sharingCosts(costs));
  const guess = Math.min(sharingAge, LATEST_GUESS * Math.exp(law.logMean));
  const carrier = guess === sharingAge ? sharingCosts(costs) : costsInPassing(costs);
  const { rate, savingOver, ...policy } = await tuneThresholds(fitted, costs, { guess, carrier, spent: 0 }, options);
  // So few units reach the upper threshold that having none may be as good.
  const { age } = policy.optimum;
  const optimum = { ...policy.optimum, age: spanning(age.value, age.interval[0], Infinity) };
  const pays = rate.interval[1] < (1 - LEAST_SAVING) * costs.groupSize * costRate(law, costs, Infinity);
  return { ...policy, optimum, pays };
}
