import type { Estimate } from "@monro/statistics";
import type { RunSummary, Stopped } from "../run/run-contract.ts";

/** What `check` found of one estimator. */
export interface EstimatorVerdict<Slopes = Record<string, Estimate | Estimate[]>> {
  /** Whether its intervals can be trusted for this model. */
  readonly valid: boolean;
  /** Why or why not, with the file and line of any branch or draw at fault. */
  readonly reason: string;
  /** What it estimates, right or wrong; `null` where it cannot run. */
  readonly gradient: Slopes | null;
  /** 1 / (variance × seconds), with the variance summed over the parameters; `null` where it cannot run. */
  readonly efficiency: number | null;
}

/** The answer of `check`. Its `estimator` is the one that `auto` takes. */
export interface CheckResult<Slopes = Record<string, Estimate | Estimate[]>> extends RunSummary {
  /** A verdict on each estimator, by name. */
  readonly estimators: Readonly<Record<string, EstimatorVerdict<Slopes>>>;
  /** Where `compiler` is `"general"`: what kept the model off the fast one, and its `file:line`. */
  readonly notFast?: { readonly reason: string; readonly place: string };
  /** Why the run ended. */
  readonly stopped: Stopped;
}
