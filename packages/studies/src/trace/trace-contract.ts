import type { Labels, Warning } from "@monro/simulation";
import type { RunOptions } from "../run/run-contract.ts";

/** The options of `trace`. */
export interface TraceOptions<Name extends string = string>
  extends Pick<RunOptions<Name>, "seed" | "set" | "fix" | "from" | "generator" | "threads"> {
  /** How many steps a long-run model makes; 1,000 unless given. Any other model is called once. */
  readonly budget?: number;
}

/** Two lists of one length. */
export interface Series {
  /** The time on the simulation's clock, or the number of the step. */
  readonly time: readonly number[];
  readonly value: readonly number[];
}

/** One series in a few numbers. */
export interface SeriesSummary {
  /**
   * - `state`: of a resource, store or level. It has a point for each change, and its mean is over time.
   * - `recorded`: by `sim.record`, with a point for each call.
   * - `step`: a result or a number of the state of a long-run model, by step.
   */
  readonly kind: "state" | "recorded" | "step";
  readonly points: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  readonly last: number;
}

/** The answer of `trace`. It is one run, so it has no error bars. */
export interface TraceResult {
  readonly series: Readonly<Record<string, Series>>;
  /** For each series, under the same name. */
  readonly summary: Readonly<Record<string, SeriesSummary>>;
  /** Each number that `simulate` returned, or the mean of a pooled result. Empty for a long-run model. */
  readonly results: Readonly<Record<string, number>>;
  /** The time at which the simulation's clock ended, or `null` where there is none. */
  readonly duration: number | null;
  /** The calls of `simulate` or `step`. */
  readonly work: number;
  /** The seed that repeats the run. */
  readonly seed: number;
  readonly warnings: readonly Warning[];
  /** The model's labels and units, where it has any. */
  readonly labels?: Labels;
}
