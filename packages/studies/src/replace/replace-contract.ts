import type { DataSource, LifetimeOptions } from "@monro/data";
import type { Estimate } from "@monro/statistics";
import type { FitResult, LawFit, UnfittedGroup } from "../fit/fit-contract.ts";
import type { DecisionRunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

/** What `replace` accepts. */
export interface ReplaceOptions extends LifetimeOptions, DecisionRunOptions {
  /** The whole cost of replacing one working unit, its visit included. */
  readonly plannedCost: number;
  /** The whole cost of replacing one failed unit, its visit included. */
  readonly failureCost: number;
  /** How many units share a visit. Needs `visitCost`. */
  readonly groupSize?: number;
  /** The part of each cost that is paid once a visit, however many units are renewed. */
  readonly visitCost?: number;
  /** The lifetime law. Default: `"weibull"`. */
  readonly family?: string;
  /** The shape of the Weibull law, where it is known. */
  readonly shape?: number;
  /** The continuous rate of discount for a year; or for one unit of age, where that is not known to be a time. */
  readonly discountRate?: number;
  /** How many periods to forecast, from the present ages of the units in service. */
  readonly forecast?: number;
  /** The length of a period, in the table's unit or as in `"3mo"`. Default: a year. */
  readonly period?: number | string;
}

/** What `replace` accepts for units that are repaired when they fail, and replaced only on schedule. */
export interface RepairOptions extends Omit<ReplaceOptions, "failureCost"> {
  /** The cost of a minimal repair, which leaves the unit as old as it was. */
  readonly repairCost: number;
  /** Has no effect here. */
  readonly failureCost?: number;
}

/** What the units in service, and those that take their places, bring in a stretch of time. Nothing is discounted. */
export interface ForecastPeriod {
  /** When it begins, from now. */
  readonly from: number;
  /** When it ends. */
  readonly to: number;
  /** The failures. The value is the mean, and the interval is for the number that will really come. */
  readonly failures: Estimate;
  /** The planned replacements, likewise. Overdue units are replaced at once. */
  readonly replacements: Estimate;
  /** The cost of both, likewise. */
  readonly spend: Estimate;
  /** The same means, with intervals for the means alone, which only the error of the fit leaves in doubt. */
  readonly expected: { readonly failures: Estimate; readonly replacements: Estimate; readonly spend: Estimate };
}

/** Whether to replace working units. */
export type Verdict = "replace" | "run-to-failure" | "not-enough-evidence";

/** The decision for one set of lifetimes. Costs are per unit of time, for one unit or for the whole group. */
export interface Replacement extends RunSummary {
  /** The decision. */
  readonly verdict: Verdict;
  /** Why that verdict, in a sentence. */
  readonly explanation: string;
  /** The policy; its ages are `null` unless the verdict is `"replace"`. Intervals include the error of the fit. */
  readonly optimum: {
    /** Replace a unit when it reaches this age. */
    readonly age: Estimate | null;
    /** For a group: at any visit, also renew the units of this age or more. */
    readonly opportunityAge?: Estimate | null;
  };
  /** The cost of that policy. */
  readonly objective: Estimate;
  /** The cost of replacing failed units only. Under minimal repair, of keeping a unit to the greatest age in the data. */
  readonly runToFailure: Estimate;
  /** The fraction of `runToFailure` that the policy saves. */
  readonly saving: Estimate;
  /** For a group whose units are worth replacing alone: the best such policy, and the fraction of its cost saved. */
  readonly eachAlone?: { readonly age: Estimate; readonly objective: Estimate; readonly gain: Estimate };
  /** How many running units are already past the best age. */
  readonly overdue: number;
  /** The rows of those units, oldest first and at most 1,000: the unit's name, its line or row in the file, and its age. */
  readonly overdueUnits: readonly {
    readonly name?: string;
    readonly line?: number;
    readonly age: number;
    readonly count: number;
  }[];
  /** The long-run costs of all units in service over `span`: a year, or `period` where ages are not in a unit of time. */
  readonly fleet?: {
    readonly units: number;
    readonly span: number;
    readonly cost: Estimate;
    readonly runToFailure: Estimate;
    readonly saved: number;
  };
  /** With the option of that name: each period under the advised policy. */
  readonly forecast?: readonly ForecastPeriod[];
  /** The same for all periods together. */
  readonly forecastTotal?: ForecastPeriod;
  /** For a plot: the cost of replacing each unit alone at each age, under the fitted law. */
  readonly curve: readonly { readonly at: number; readonly cost: number }[];
  /** The fitted laws; `family` is the one that the decision rests on. */
  readonly fit: LawFit;
  /** Why the search ended. */
  readonly stopped: Stopped;
}

/** When to replace. With `by`, the fields beside `groups` are those of all rows together. */
export interface ReplaceResult extends Replacement {
  /** The result of `fit` for the same rows. */
  readonly fit: FitResult;
  /** The costs that were given; a lone unit is a group of 1. */
  readonly costs: {
    readonly planned: number;
    readonly failure: number;
    readonly visit: number;
    readonly groupSize: number;
    /** Under minimal repair: the cost of one, which `failure` then repeats. */
    readonly repair?: number;
    /** The rate of discount, where one was given. Costs are then the steady rates with the same present value. */
    readonly discountRate?: number;
  };
  /** The unit of the ages, where the file states one. */
  readonly unit: string | null;
  /** What was read, and how. */
  readonly source: DataSource;
  /** With `by`: the result for each type of asset. */
  readonly groups?: Readonly<
    Record<string, Replacement | (UnfittedGroup & { readonly verdict: "not-enough-evidence" })>
  >;
}
