import type { Estimate } from "@monro/statistics";
import type { PooledLaws } from "../measure/pooled-laws.ts";
import type { Requirements } from "../measure/requirements.ts";
import type { ErrorSources, RunSummary, Stopped } from "../run/run-contract.ts";

/** One estimate for each free parameter, or an array of them for a vector. A choice is a `Chosen` instead. */
export type Optimum = Record<string, Estimate | Estimate[]>;

/** Where the search stood at some moment of the run. */
export interface TunePoint {
  /** The work spent by then. */
  readonly work: number;
  /** The best guess by then. Its error is infinite while the search is still finding its way. */
  readonly optimum: Optimum;
  /** The objective as it was last seen near that guess. */
  readonly objective: number;
}

/** The answer of `tune`. */
export interface TuneResult<
  Best = Optimum,
  Mean = Estimate | Record<string, Estimate>,
  Limits = Readonly<Record<string, Estimate>>,
  Values = Record<string, number | string | (number | string)[]>,
> extends RunSummary,
    PooledLaws,
    Requirements {
  /** The best value of each free parameter. */
  readonly optimum: Best;
  /** The same as plain values, fit for `set`. */
  readonly values: Values;
  /** By how much the objective is better than at the start, from fresh runs with common numbers. */
  readonly improvement: Estimate;
  /** What happens at the start, from those same runs. They are few, and take any uncertain input at its best guess. */
  readonly start?: Requirements & {
    readonly values: Values;
    readonly objective: Estimate;
    readonly constraints: Limits;
    readonly mean: Mean;
  };
  /** The objective at the optimum. */
  readonly objective: Estimate;
  /** Each constraint's value at the optimum: its margin, which is at most 0 where it is met. */
  readonly constraints: Limits;
  /** The expected outputs at the optimum, in the shape that the model returns. */
  readonly mean: Mean;
  /** Why the run ended. */
  readonly stopped: Stopped;
  /** Whether the objective was minimised or maximised. */
  readonly goal: "minimize" | "maximize";
  /** The course of the search, thinned to at most 60 points. */
  readonly history: readonly TunePoint[];
  /** Where the errors come from, for a model with inputs given as `{ value, stderr }`. */
  readonly errorSources?: {
    readonly optimum: Readonly<Record<string, ErrorSources | ErrorSources[]>>;
    readonly objective: ErrorSources;
  };
  /** Where each of several starts ended. */
  readonly starts?: readonly { readonly optimum: Best; readonly objective: Estimate }[];
}
