import type { DecisionRunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

export const DECISION_RUN_OPTIONS = [
  "seed",
  "budget",
  "precision",
  "estimator",
  "estimatorOptions",
  "signal",
  "onProgress",
] satisfies (keyof DecisionRunOptions)[];

/** What a decision from data says of the run behind it. */
export type DecisionRun = RunSummary & { readonly stopped: Stopped };

/** The options that are passed on to the run. */
export function runOptionsOf(options: DecisionRunOptions): DecisionRunOptions {
  return Object.fromEntries(
    DECISION_RUN_OPTIONS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
}

/** What a result says of its run where the answer needed no gradient. */
export function withoutRun({ seed = 1 }: DecisionRunOptions, reason: string, work = 0): DecisionRun {
  return { estimator: "none", reason, engine: "replay", work, seed, warnings: [], stopped: "precision" };
}

/** The run of a tuned model. `ownReason` explains the estimator, unless the user named one. */
export function runOf(tuned: DecisionRun, options: DecisionRunOptions, ownReason: string): DecisionRun {
  const { estimator, reason, engine, work, seed, warnings, stopped } = tuned;
  return { estimator, reason: options.estimator ? reason : ownReason, engine, work, seed, warnings, stopped };
}
