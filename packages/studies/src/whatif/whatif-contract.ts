import type { Estimate } from "@monro/statistics";
import type { Requirements } from "../measure/requirements.ts";
import type { RunOptions, RunSummary, Stopped } from "../run/run-contract.ts";
import type { TuneResult } from "../tune/tune-result.ts";

/** What `whatif` accepts. */
export interface WhatifOptions<Name extends string = string> extends RunOptions<Name> {
  /**
   * The parameter to vary and its range: `"service=0.3:0.7"` or `{ service: [0.3, 0.7] }`. It may be free or fixed,
   * or an element of a free vector, such as `rates[2]`.
   */
  readonly vary: string | Readonly<Record<string, readonly [low: number, high: number]>>;
  /** How many evenly spaced points the curve has, both ends included. Default: 21, or 11 with `retune`. */
  readonly points?: number;
  /** How the points share one run. By default, `"reweighting"` where it applies. */
  readonly method?: "reweighting" | "common-numbers";
  /** Tunes the other free parameters at each point, which gives the best that can be done there. */
  readonly retune?: boolean;
}

/** The objective at one value of the varied parameter. */
export interface WhatifPoint extends Requirements {
  /** The parameter's value. */
  readonly at: number;
  /** The objective there. */
  readonly objective: Estimate;
  /** The objective's derivative in the varied parameter; `null` for a whole-number parameter, and with `retune`. */
  readonly derivative: Estimate | null;
  /** Each constraint's value there, which is at most 0 where it is met. */
  readonly constraints: TuneResult["constraints"];
  /** The expected outputs there, in the shape that the model returns. */
  readonly mean: TuneResult["mean"];
  /** Whether the estimate of each constraint is at most 0. */
  readonly feasible: boolean;
  /** With `retune`: the best value of each other free parameter. Unset where the search failed. */
  readonly optimum?: TuneResult["optimum"];
  /** The same as plain values, fit for `set`. */
  readonly values?: TuneResult["values"];
  /** False where the intervals cannot be trusted. */
  readonly reliable: boolean;
  /** Why the point is unreliable; otherwise `null`. */
  readonly doubt: string | null;
  /** How many unweighted replications the weighted ones are worth; `null` under common numbers. */
  readonly effectiveSamples: number | null;
}

/** The objective along a parameter. */
export interface WhatifResult extends RunSummary {
  /** The parameter that was varied. */
  readonly parameter: string;
  /** How the points share one run; `reason` says why. */
  readonly method: "reweighting" | "common-numbers";
  /** The value that was simulated, under reweighting; otherwise `null`. */
  readonly sampledAt: number | null;
  /** The points, in rising order. */
  readonly curve: readonly WhatifPoint[];
  /** Where the objective is best over the reliable and feasible points, and its value there; `null` where there is none. */
  readonly best: { readonly at: Estimate; readonly objective: Estimate } | null;
  /** Whether a lower or a higher objective is better. */
  readonly goal: "minimize" | "maximize";
  /** Why the run ended. */
  readonly stopped: Stopped;
}
