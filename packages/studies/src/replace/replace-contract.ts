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
  /** The cost of replacing failed units only. */
  readonly runToFailure: Estimate;
  /** The fraction of `runToFailure` that the policy saves. */
  readonly saving: Estimate;
  /** For a group whose units are worth replacing alone: the best such policy, and the fraction of its cost saved. */
  readonly eachAlone?: { readonly age: Estimate; readonly objective: Estimate; readonly gain: Estimate };
  /** How many running units are already past the best age. */
  readonly overdue: number;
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
