import { FAMILIES, type FittedLaw } from "@monro/data";
import { laws } from "@monro/simulation";
import { type Estimate, estimateOf, transform, varianceOf, Z95 } from "@monro/statistics";
import { runOf } from "../decision-run.ts";
import { evaluate } from "../evaluate.ts";
import { onLogScale } from "../fit/log-scale.ts";
import type { DecisionRunOptions } from "../run-contract.ts";
import { tune } from "../tune/tune.ts";
import { asSaving, logBestAge, type Policy, withFitError } from "./lone-policy.ts";
import { type GroupCosts, groupModel } from "./models.ts";
import { bestAge, costRate, type UnitCosts } from "./renewal.ts";

/** Visits × units that a run simulates by default. */
const DEFAULT_EFFORT = 10e6;
const LEAST_BUDGET = 40_000;
/** The share of the budget that finds the thresholds. The rest prices them, on fresh numbers. */
const SEARCH_SHARE = 0.3;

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

/** Tunes the two thresholds of a group, and compares it with `alone`, the best policy of a lone unit. */
export async function tuneGroup(
  fitted: FittedLaw,
  costs: GroupCosts,
  alone: Policy,
  options: DecisionRunOptions,
): Promise<Policy> {
  const { lawAt } = FAMILIES[fitted.family];
  const law = lawAt(fitted.estimate.value);
  const sharing = sharingCosts(costs);
  const guess = bestAge(law, sharing);
  const model = groupModel(law, lifeSampler(fitted), costs, guess);

  const { seed = 1, signal, onProgress } = options;
  const budget = options.budget ?? Math.max(LEAST_BUDGET, Math.round(DEFAULT_EFFORT / costs.groupSize));
  const after = (spent: number): Pick<DecisionRunOptions, "onProgress"> => ({
    onProgress: ({ work }) => onProgress?.({ work: spent + work, budget }),
  });
  const search = { budget: Math.floor(SEARCH_SHARE * budget), ...after(alone.run.work) };
  const tuned = await tune(model, { estimator: "finite-difference", ...options, ...search, engine: "replay" });
  const { age, share } = tuned.optimum as Record<"age" | "share", Estimate>;
  const spent = alone.run.work + tuned.work;
  const pricing = {
    fix: { age: age.value, share: share.value },
    budget: budget - spent,
    seed: seed + 1,
    signal,
    ...after(spent),
  };
  const priced = tuned.stopped === "interrupted" ? undefined : await evaluate(model, { ...pricing, engine: "replay" });
  const { value: rate, stderr } =
    (priced?.stopped === "interrupted" ? undefined : priced)?.objective ?? tuned.objective;

  const ratios = transform(fitted.estimate, (point) => {
    const shared = costRate(lawAt(point), sharing, guess);
    const others = [Infinity, alone.optimum.age.value].map((at) => costRate(lawAt(point), costs, at));
    return [shared, ...others.map((other) => shared / other)].map(Math.log);
  });
  const relativeError = (index: number): number => Math.hypot(stderr / rate, Math.sqrt(varianceOf(ratios, index)));
  const savingOver = (other: number, index: number): Estimate => {
    const ratio = rate / (costs.groupSize * other);
    return asSaving(estimateOf(1 - ratio, ratio * relativeError(index)));
  };
  const ageWithError = withFitError(age, logBestAge(fitted, sharing));
  return {
    optimum: { age: ageWithError, opportunityAge: opportunityAgeOf(ageWithError, share) },
    objective: onLogScale(rate, relativeError(0)),
    saving: savingOver(costRate(law, costs, Infinity), 1),
    eachAlone: {
      age: alone.optimum.age,
      objective: timesUnits(alone.objective, costs.groupSize),
      gain: savingOver(alone.objective.value, 2),
    },
    run: {
      ...runOf(tuned, options, "The cost of a visit jumps where a unit crosses a threshold."),
      work: spent + (priced?.work ?? 0),
      stopped: priced?.stopped === "interrupted" ? "interrupted" : tuned.stopped,
    },
  };
}
