import { type Family, refuse } from "@monro/data";
import { showValue, type Warning } from "@monro/simulation";
import { familyNamed } from "../fit/fit.ts";
import { checkCount, checkOptionNames, checkPositive, LIFETIME_OPTIONS } from "../from-data/data-options.ts";
import { DECISION_RUN_OPTIONS, runOptionsOf } from "../from-data/decision-run.ts";
import { positiveTime, yearIn } from "../from-data/time-amount.ts";
import { checkRunOptions } from "../run/run-options.ts";
import type { Horizon } from "./forecast.ts";
import type { GroupCosts } from "./models.ts";
import type { RepairOptions } from "./replace-contract.ts";

const OWN_OPTIONS = [
  "plannedCost",
  "failureCost",
  "repairCost",
  "discountRate",
  "groupSize",
  "visitCost",
  "family",
  "shape",
  "forecast",
  "period",
];
const LARGEST_GROUP = 1000;
/** Fifty years by month. */
const MOST_PERIODS = 600;
/** A group's budget is shared among three runs, and each must have enough to start. */
const LEAST_GROUP_BUDGET = 5000;
/** A yearly rate below this was more likely meant for each hour or day. */
const LEAST_LIKELY_RATE = 1e-3;

/** The options of either kind of plan. */
export type PlanOptions = Omit<RepairOptions, "repairCost"> & { readonly repairCost?: number };

/** What is asked of `replace`, in the unit of the table. */
export interface Terms {
  readonly costs: GroupCosts;
  readonly horizon: Horizon | undefined;
  /** The time that the fleet's totals are for: a year, or else the period. */
  readonly span: number | undefined;
  readonly warnings: readonly Warning[];
}

function checkGroup({ plannedCost, failureCost, groupSize, visitCost, budget, ...others }: PlanOptions): void {
  if ((groupSize === undefined) !== (visitCost === undefined))
    refuse("--group-size and --visit-cost go together. Give both, or neither.");
  if (groupSize === undefined) return;
  checkCount("--group-size", groupSize, LARGEST_GROUP);
  if (others.repairCost !== undefined || others.discountRate || others.forecast !== undefined)
    refuse(
      "--repair-cost, --discount-rate and --forecast are for units that are replaced alone. Leave out --group-size.",
    );
  if (groupSize > 1 && (budget ?? Infinity) < LEAST_GROUP_BUDGET)
    refuse(`A budget of ${budget} is too small to use: a group needs at least ${LEAST_GROUP_BUDGET}.`);
  const most = Math.min(plannedCost, failureCost!);
  if (!(typeof visitCost === "number" && visitCost >= 0 && visitCost <= most)) {
    refuse(
      `--visit-cost must be from 0 to ${most}, since --planned-cost and --failure-cost include it; got ${showValue(visitCost)}.`,
    );
  }
}

function* doubts({ repairCost, failureCost, discountRate = 0 }: PlanOptions, unit: string | null): Generator<Warning> {
  if (repairCost !== undefined && failureCost !== undefined)
    yield {
      code: "failure-cost-unused",
      message: "--failure-cost had no effect, since with --repair-cost every failure is repaired.",
    };
  if (discountRate > 0 && discountRate < LEAST_LIKELY_RATE && yearIn(unit)! > 1) {
    yield {
      code: "discount-per-year",
      message: `--discount-rate is for a year, and ${discountRate} is very little. If it is for each ${unit}, multiply it by ${yearIn(unit)}.`,
    };
  }
}

/** Checks the options at once. The terms follow once the table's unit is known. */
export function checkPlanOptions(options: PlanOptions): { family: Family; termsIn(unit: string | null): Terms } {
  checkOptionNames("replace", options, [...OWN_OPTIONS, ...LIFETIME_OPTIONS, ...DECISION_RUN_OPTIONS]);
  const { plannedCost, failureCost, repairCost, discountRate = 0, groupSize = 1, visitCost = 0, forecast } = options;
  checkPositive("--planned-cost", plannedCost);
  if (repairCost === undefined) checkPositive("--failure-cost", failureCost);
  else checkPositive("--repair-cost", repairCost);
  if (!(typeof discountRate === "number" && discountRate >= 0 && discountRate < 1))
    refuse(`--discount-rate must be from 0 to below 1, such as 0.08 for 8% a year; got ${showValue(discountRate)}.`);
  checkGroup(options);
  if (forecast !== undefined) checkCount("--forecast", forecast, MOST_PERIODS);
  const periodIn = options.period === undefined ? undefined : positiveTime("--period", options.period);
  checkRunOptions(runOptionsOf(options));
  const family = familyNamed(options.family ?? "weibull");
  if (repairCost !== undefined && family !== "weibull")
    refuse("--repair-cost needs the Weibull law. Leave out --family.");

  function termsIn(unit: string | null): Terms {
    const year = yearIn(unit);
    const period = periodIn?.(unit) ?? year;
    if (forecast !== undefined && period === undefined)
      refuse(
        "--forecast needs --period, the length of each in the table's own unit, since that is not known to be one of time.",
      );
    const costs = {
      planned: plannedCost,
      failure: repairCost ?? failureCost!,
      visit: visitCost,
      groupSize,
      isRepaired: repairCost !== undefined,
      discount: discountRate / (year ?? 1),
    };
    const horizon = forecast === undefined ? undefined : { periods: forecast, period: period! };
    return { costs, horizon, span: year ?? period, warnings: [...doubts(options, unit)] };
  }
  return { family, termsIn };
}
