import {
  FAMILIES,
  type LifetimeLaw,
  type LifetimeSample,
  type Lifetimes,
  quote,
  refuse,
  type TableFile,
} from "@monro/data";
import { exactly, transform } from "@monro/statistics";
import { checkShape, fitTable, lifetimesOf } from "../fit/fit.ts";
import type { FittedSample } from "../fit/fit-sample.ts";
import { fromLogarithm } from "../fit/log-scale.ts";
import { type DecisionRun, runOptionsOf, withoutRun } from "../from-data/decision-run.ts";
import { rounded } from "../from-data/rounded.ts";
import { yearIn } from "../from-data/time-amount.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { decisionDoubts } from "./doubts.ts";
import { fleetTotals, overdueAt, unitsInService } from "./fleet.ts";
import { forecastOf } from "./forecast.ts";
import { costsInPassing, timesUnits, tuneGroup, tuneGroupInPassing } from "./group-policy.ts";
import { type Policy, tuneLoneUnit } from "./lone-policy.ts";
import type { GroupCosts } from "./models.ts";
import { costRate } from "./renewal.ts";
import type { RepairOptions, Replacement, ReplaceOptions, ReplaceResult } from "./replace-contract.ts";
import { checkPlanOptions, type PlanOptions, type Terms } from "./replace-options.ts";
import { type Judgement, judge } from "./verdict.ts";

const POINTS_PLOTTED = 60;
/** Of a budget for a group, the share and the most that go to tuning the lone unit that it is compared with. */
const [LONE_SHARE, LONE_BUDGET] = [0.1, 20_000];
/** A rate that discounts a mean life by more than e to this power was given for another unit than the table's. */
const MOST_DISCOUNT_A_LIFE = 30;
const ONLY_A_BOUND =
  "No unit has failed, so the data only bound the life from below, and no best age follows. fit --shape gives that bound.";

function costCurve(law: LifetimeLaw, costs: GroupCosts, from: number, to: number): Replacement["curve"] {
  return Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => {
    const at = from + ((to - from) * point) / POINTS_PLOTTED;
    return { at, cost: costs.groupSize * costRate(law, costs, at) };
  });
}

async function tunePolicy(
  { chosen, result }: FittedSample,
  costs: GroupCosts,
  options: DecisionRunOptions,
): Promise<Policy> {
  if (costs.groupSize === 1)
    return tuneLoneUnit(chosen, costs, options, costs.isRepaired ? result.counts.longest : Infinity);
  const { seed, signal, budget = Infinity } = options;
  const alone = await tuneLoneUnit(chosen, costs, {
    seed,
    signal,
    budget: Math.min(LONE_BUDGET, Math.ceil(LONE_SHARE * budget)),
  });
  return tuneGroup(chosen, costs, alone, options);
}

/** A verdict, with its policy if it is to replace. */
interface Choice extends Judgement {
  readonly policy?: Policy;
  readonly run?: DecisionRun;
}

/** The choice for a group that shares visits, where replacing a lone unit is not shown to pay. */
async function chooseInPassing(
  { chosen }: FittedSample,
  costs: GroupCosts,
  lone: Judgement,
  options: DecisionRunOptions,
): Promise<Choice> {
  const atBest = judge(chosen, costsInPassing(costs));
  if (atBest.verdict !== "replace") return atBest;
  const { pays, ...policy } = await tuneGroupInPassing(chosen, costs, options);
  const { run } = policy;
  if (pays) {
    const explanation = "Units wear out. Replacing one alone is not shown to pay, but at a shared visit it does.";
    return { verdict: "replace", explanation, policy, run };
  }
  if (run.stopped === "interrupted")
    return { verdict: "not-enough-evidence", explanation: "The search for a policy was interrupted.", run };
  return { ...lone, explanation: `${lone.explanation} No policy of shared visits was found to save 0.1%.`, run };
}

async function choose(fitted: FittedSample, costs: GroupCosts, options: DecisionRunOptions): Promise<Choice> {
  const lone = judge(fitted.chosen, costs);
  if (lone.verdict !== "replace")
    return costs.groupSize > 1 && costs.visit > 0 ? chooseInPassing(fitted, costs, lone, options) : lone;
  const policy = await tunePolicy(fitted, costs, options);
  return { ...lone, policy, run: policy.run };
}

async function decide(
  sample: LifetimeSample,
  fitted: FittedSample,
  { costs, horizon, span }: Terms,
  options: PlanOptions,
): Promise<Replacement> {
  const { chosen, result: fit } = fitted;
  const { lawAt } = FAMILIES[chosen.family];
  const {
    policy,
    run = withoutRun(options, "There is no age to tune."),
    ...judgement
  } = await choose(fitted, costs, runOptionsOf(options));
  const policyAge = policy?.optimum.age.value ?? Infinity;
  // Repairs alone have no long-run cost, so they are priced up to the greatest age seen, and with no policy for themselves.
  const keptUntil = costs.isRepaired ? Math.max(fit.counts.longest, policy ? policyAge : 0) : Infinity;
  const kept = costs.isRepaired && !policy ? { ...costs, planned: 0 } : costs;
  const logRate = transform(chosen.estimate, (point) => [Math.log(costRate(lawAt(point), kept, keptUntil))]);
  const runToFailure = timesUnits(fromLogarithm(logRate, 0), costs.groupSize);
  const loneAge = policy && (policy.eachAlone ?? policy.optimum).age;
  // These doubts weigh a lone unit's decision, which a policy that pays only at shared visits does not rest on.
  const restsOnSharing = costs.groupSize > 1 && policy !== undefined && !policy.eachAlone;
  const doubts = restsOnSharing ? [] : decisionDoubts(fitted, costs, judgement.verdict, loneAge);
  const [from, to] = loneAge
    ? [loneAge.value / 4, loneAge.value * 2.5]
    : [fit.counts.longest / 10, fit.counts.longest * 1.5];
  const lowerThreshold = options.groupSize === undefined ? {} : { opportunityAge: policy?.optimum.age ?? null };
  const rates = { objective: policy?.objective ?? runToFailure, runToFailure };
  const units = unitsInService(sample);
  const forecast = horizon && units > 0 && forecastOf(sample, chosen, fit.counts.failures, costs, policyAge, horizon);
  return {
    ...judgement,
    optimum: { age: null, ...lowerThreshold, ...policy?.optimum },
    ...rates,
    saving: policy?.saving ?? exactly(0),
    ...(policy?.eachAlone && { eachAlone: policy.eachAlone }),
    ...overdueAt(sample, policyAge),
    ...(span && units > 0 && { fleet: fleetTotals(rates, units, costs.groupSize, span) }),
    ...(forecast && { forecast: forecast.slice(0, -1), forecastTotal: forecast.at(-1)! }),
    curve: costCurve(lawAt(chosen.estimate.value), costs, from, to),
    fit,
    ...run,
    warnings: [...fit.warnings, ...doubts, ...run.warnings],
  };
}

/**
 * Decides from lifetimes whether to replace units before they fail, and at what age.
 *
 * @example
 * const { verdict, optimum, saving } = await replace("pumps.csv", { plannedCost: 1, failureCost: 5 });
 */
export async function replace(
  file: TableFile | Lifetimes,
  options: ReplaceOptions | RepairOptions,
): Promise<ReplaceResult> {
  const asked: PlanOptions = options ?? {};
  const { family, termsIn } = checkPlanOptions(asked);
  const { shape, repairCost, discountRate } = asked;
  checkShape(shape, family);
  const lifetimes = await lifetimesOf(file, asked, repairCost !== undefined);
  const { unit, source } = lifetimes;
  const terms = termsIn(unit);
  if (terms.horizon && unitsInService(lifetimes) === 0)
    refuse(
      `--forecast starts from the units in service, and ${quote(source.file)} has none. Add their rows, or give --as-of for a table of dates.`,
    );
  const { read, whole, groups, result: fit } = fitTable(lifetimes, { family, shape });
  if (whole.chosen.isBound) refuse(`${quote(source.file)}: ${ONLY_A_BOUND}`);
  const meanLife = fit.families[family]!.meanLife.value;
  if (!yearIn(unit) && terms.costs.discount! * Math.min(meanLife, fit.counts.longest) > MOST_DISCOUNT_A_LIFE) {
    refuse(
      `The ages are not in a known unit of time, so --discount-rate is for each unit of age, and a life of ${rounded(meanLife)} ` +
        "would be discounted to nothing. Give --time-unit, or divide the yearly rate by a year's use.",
    );
  }

  const decision = await decide(lifetimes, whole, terms, asked);
  const { planned, failure, visit, groupSize } = terms.costs;
  const costs = {
    planned,
    failure,
    visit,
    groupSize,
    ...(repairCost && { repair: repairCost }),
    ...(discountRate && { discountRate }),
  };
  const result = { ...decision, fit, costs, unit, source };
  if (!groups) return { ...result, warnings: [...read, ...terms.warnings, ...decision.warnings] };

  const decisions: [string, NonNullable<ReplaceResult["groups"]>[string]][] = [];
  for (const [name, fitted] of groups) {
    const group =
      "chosen" in fitted && fitted.chosen.isBound ? { refusal: ONLY_A_BOUND, counts: fitted.result.counts } : fitted;
    const sample = lifetimes.groups!.get(name)!;
    decisions.push([
      name,
      "refusal" in group ? { verdict: "not-enough-evidence", ...group } : await decide(sample, group, terms, asked),
    ]);
  }
  const stopped = asked.signal?.aborted ? "interrupted" : result.stopped;
  return { ...result, stopped, warnings: [...fit.warnings, ...terms.warnings], groups: Object.fromEntries(decisions) };
}
