import type { Estimate } from "@monro/statistics";
import type { RunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

/** What `whatif` accepts. */
export interface WhatifOptions<Name extends string = string> extends RunOptions<Name> {
  /**
   * The parameter to vary and its range: `"service=0.3:0.7"` or `{ service: [0.3, 0.7] }`. It may be free or fixed,
   * or an element of a free vector, such as `rates[2]`.
   */
  readonly vary: string | Readonly<Record<string, readonly [low: number, high: number]>>;
  /** How many evenly spaced points the curve has, both ends included. Default: 21. */
  readonly points?: number;
  /** How the points share one run. By default, `"reweighting"` where it applies. */
  readonly method?: "reweighting" | "common-numbers";
}

/** The objective at one value of the varied parameter. */
export interface WhatifPoint {
  /** The parameter's value. */
  readonly at: number;
  /** The objective there. */
  readonly objective: Estimate;
  /** The objective's derivative in the varied parameter; `null` for a whole-number parameter. */
  readonly derivative: Estimate | null;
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
  /** Where the objective is best over the reliable points, and its value there; `null` where none is reliable. */
  readonly best: { readonly at: Estimate; readonly objective: Estimate } | null;
  /** Why the run ended. */
  readonly stopped: Stopped;
}
