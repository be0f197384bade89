import { FAMILIES, type FittedLaw } from "@monro/data";
import { laws, type Warning } from "@monro/simulation";
import { type Estimate, estimateOf, exactly, transform, varianceOf, Z95 } from "@monro/statistics";
import { evaluate } from "../evaluate.ts";
import { onLogScale } from "../fit/log-scale.ts";
import { type DecisionRun, runOf } from "../from-data/decision-run.ts";
import type { DecisionRunOptions, RunOptions } from "../run/run-contract.ts";
import { tune } from "../tune/tune.ts";
import { asSaving, logBestAge, type Policy, withFitError } from "./lone-policy.ts";
import { type GroupCosts, groupModel } from "./models.ts";
import { bestAge, costRate, type UnitCosts } from "./renewal.ts";

/** Visits × units that a run simulates by default. */
const DEFAULT_EFFORT = 10e6;
const LEAST_BUDGET = 40_000;
/** The share of the budget that finds the thresholds. The rest prices them, on fresh numbers. */
const SEARCH_SHARE = 0.3;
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

/** Tunes the two thresholds of a group, and compares it with `alone`, the best policy of a lone unit. */
export async function tuneGroup(
  fitted: FittedLaw,
  costs: GroupCosts,
  alone: Policy,
  options: DecisionRunOptions,
): Promise<Policy> {
  const { lawAt } = FAMILIES[fitted.family];
  const law = lawAt(fitted.estimate.value);
  const eachAlone = {
    age: alone.optimum.age,
    objective: timesUnits(alone.objective, costs.groupSize),
    gain: exactly(0),
  };
  const optimum = { age: eachAlone.age, opportunityAge: eachAlone.age };
  const withoutSharing = { ...alone, optimum, objective: eachAlone.objective, eachAlone };
  if (costs.visit === 0) return withoutSharing;

  const sharing = sharingCosts(costs);
  const guess = bestAge(law, sharing);
  const budget = options.budget ?? Math.max(LEAST_BUDGET, Math.round(DEFAULT_EFFORT / costs.groupSize));
  const model = groupModel(law, lifeSampler(fitted), costs, guess);
  const { age, share, rate, run } = await search(model, budget, alone.run.work, options);
  if (!(rate.value < eachAlone.objective.value)) return { ...withoutSharing, run };

  const ratios = transform(fitted.estimate, (point) => {
    const shared = costRate(lawAt(point), sharing, guess);
    const others = [Infinity, alone.optimum.age.value].map((at) => costRate(lawAt(point), costs, at));
    return [shared, ...others.map((other) => shared / other)].map(Math.log);
  });
  const relativeError = (index: number): number =>
    Math.hypot(rate.stderr / rate.value, Math.sqrt(varianceOf(ratios, index)));
  const savingOver = (other: number, index: number): Estimate => {
    const ratio = rate.value / (costs.groupSize * other);
    return asSaving(estimateOf(1 - ratio, ratio * relativeError(index)));
  };
  const ageWithError = withFitError(age, logBestAge(fitted, sharing));
  return {
    optimum: { age: ageWithError, opportunityAge: opportunityAgeOf(ageWithError, share) },
    objective: onLogScale(rate.value, relativeError(0)),
    saving: savingOver(costRate(law, costs, Infinity), 1),
    eachAlone: { ...eachAlone, gain: savingOver(alone.objective.value, 2) },
    run,
  };
}
