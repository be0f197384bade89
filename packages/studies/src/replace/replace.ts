import { FAMILIES, type LifetimeLaw, type LifetimeSample, type Lifetimes, refuse, type TableFile } from "@monro/data";
import { showValue } from "@monro/simulation";
import { exactly, transform } from "@monro/statistics";
import { familyNamed, fitTable } from "../fit/fit.ts";
import type { FittedSample } from "../fit/fit-sample.ts";
import { fromLogarithm } from "../fit/log-scale.ts";
import { checkCount, checkOptionNames, checkPositive, LIFETIME_OPTIONS } from "../from-data/data-options.ts";
import { DECISION_RUN_OPTIONS, type DecisionRun, runOptionsOf, withoutRun } from "../from-data/decision-run.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { decisionDoubts } from "./doubts.ts";
import { costsInPassing, timesUnits, tuneGroup, tuneGroupInPassing } from "./group-policy.ts";
import { type Policy, tuneLoneUnit } from "./lone-policy.ts";
import type { GroupCosts } from "./models.ts";
import { costRate } from "./renewal.ts";
import type { Replacement, ReplaceOptions, ReplaceResult } from "./replace-contract.ts";
import { type Judgement, judge } from "./verdict.ts";

const OWN_OPTIONS = ["plannedCost", "failureCost", "groupSize", "visitCost", "family"];
const LARGEST_GROUP = 1000;
/** A group's budget is shared among three runs, and each must have enough to start. */
const LEAST_GROUP_BUDGET = 5000;
const POINTS_PLOTTED = 60;
/** Of a budget for a group, the share and the most that go to tuning the lone unit that it is compared with. */
const [LONE_SHARE, LONE_BUDGET] = [0.1, 20_000];

function costsOf({ plannedCost, failureCost, groupSize, visitCost, budget }: ReplaceOptions): GroupCosts {
  checkPositive("--planned-cost", plannedCost);
  checkPositive("--failure-cost", failureCost);
  if ((groupSize === undefined) !== (visitCost === undefined))
    refuse("--group-size and --visit-cost go together. Give both, or neither.");
  if (groupSize !== undefined) checkCount("--group-size", groupSize, LARGEST_GROUP);
  if ((groupSize ?? 1) > 1 && (budget ?? Infinity) < LEAST_GROUP_BUDGET)
    refuse(`A budget of ${budget} is too small to use: a group needs at least ${LEAST_GROUP_BUDGET}.`);
  const most = Math.min(plannedCost, failureCost);
  if (visitCost !== undefined && !(typeof visitCost === "number" && visitCost >= 0 && visitCost <= most)) {
    refuse(
      `--visit-cost must be from 0 to ${most}, since --planned-cost and --failure-cost include it; got ${showValue(visitCost)}.`,
    );
  }
  return { planned: plannedCost, failure: failureCost, visit: visitCost ?? 0, groupSize: groupSize ?? 1 };
}

function costCurve(law: LifetimeLaw, costs: GroupCosts, from: number, to: number): Replacement["curve"] {
  return Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => {
    const at = from + ((to - from) * point) / POINTS_PLOTTED;
    return { at, cost: costs.groupSize * costRate(law, costs, at) };
  });
}

function countOverdue({ time, count, running }: LifetimeSample, age: number): number {
  return count.reduce((sum, units, row) => (running[row] && time[row]! > age ? sum + units : sum), 0);
}

async function tunePolicy({ chosen }: FittedSample, costs: GroupCosts, options: DecisionRunOptions): Promise<Policy> {
  if (costs.groupSize === 1) return tuneLoneUnit(chosen, costs, options);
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
  costs: GroupCosts,
  options: ReplaceOptions,
): Promise<Replacement> {
  const { chosen, result: fit } = fitted;
  const { lawAt } = FAMILIES[chosen.family];
  const {
    policy,
    run = withoutRun(options, "There is no age to tune."),
    ...judgement
  } = await choose(fitted, costs, runOptionsOf(options));
  const logRate = transform(chosen.estimate, (point) => [Math.log(costs.failure) - lawAt(point).logMean]);
  const runToFailure = timesUnits(fromLogarithm(logRate, 0), costs.groupSize);
  const loneAge = policy && (policy.eachAlone ?? policy.optimum).age;
  // These doubts weigh a lone unit's decision, which a policy that pays only at shared visits does not rest on.
  const restsOnSharing = costs.groupSize > 1 && policy !== undefined && !policy.eachAlone;
  const doubts = restsOnSharing ? [] : decisionDoubts(fitted, costs, judgement.verdict, loneAge);
  const [from, to] = loneAge
    ? [loneAge.value / 4, loneAge.value * 2.5]
    : [fit.counts.longest / 10, fit.counts.longest * 1.5];
  const lowerThreshold = options.groupSize === undefined ? {} : { opportunityAge: policy?.optimum.age ?? null };
  return {
    ...judgement,
    optimum: { age: null, ...lowerThreshold, ...policy?.optimum },
    objective: policy?.objective ?? runToFailure,
    runToFailure,
    saving: policy?.saving ?? exactly(0),
    ...(policy?.eachAlone && { eachAlone: policy.eachAlone }),
    overdue: policy ? countOverdue(sample, policy.optimum.age.value) : 0,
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
export async function replace(file: TableFile | Lifetimes, options: ReplaceOptions): Promise<ReplaceResult> {
  checkOptionNames("replace", options ?? {}, [...OWN_OPTIONS, ...LIFETIME_OPTIONS, ...DECISION_RUN_OPTIONS]);
  const costs = costsOf(options ?? {});
  checkRunOptions(runOptionsOf(options));
  const {
    lifetimes,
    whole,
    groups,
    result: fit,
  } = await fitTable(file, options, familyNamed(options.family ?? "weibull"));
  const decision = await decide(lifetimes, whole, costs, options);
  const result = { ...decision, fit, costs, unit: fit.unit, source: fit.source };
  if (!groups) return { ...result, warnings: [...lifetimes.warnings, ...decision.warnings] };

  const decisions: [string, NonNullable<ReplaceResult["groups"]>[string]][] = [];
  for (const [name, group] of groups) {
    const sample = lifetimes.groups!.get(name)!;
    decisions.push([
      name,
      "refusal" in group ? { verdict: "not-enough-evidence", ...group } : await decide(sample, group, costs, options),
    ]);
  }
  const stopped = options.signal?.aborted ? "interrupted" : result.stopped;
  return { ...result, stopped, warnings: fit.warnings, groups: Object.fromEntries(decisions) };
}
