import type { Problem } from "@monro/simulation";
import type { Probe } from "@monro/statistics";

/** The work of the looks at a model that come before a run. */
export interface PilotSize {
  /** For each estimator that is tried. */
  readonly trial: number;
  /** For the test that the model repeats. */
  readonly repeat: number;
  /** Whether a trial is large enough to rank estimators by. */
  readonly ranks: boolean;
  /** Whether a close call between the boundary term and differences, or one whose steps were too wide, may be tried again. */
  readonly retries?: boolean;
}

/**
 * Few sizes, each for all budgets from `from` up, so that a larger budget mostly extends the same run. They trade a
 * surer choice against the budget: all the trials together take at most a tenth of it, and a few calls where it is tiny.
 */
const SIZES: Readonly<Record<"replications" | "chain", readonly (PilotSize & { from: number })[]>> = {
  replications: [
    { from: 5e5, trial: 600, repeat: 40, ranks: true, retries: true },
    { from: 1e5, trial: 600, repeat: 40, ranks: true },
    { from: 3e4, trial: 400, repeat: 20, ranks: true },
    { from: 5e3, trial: 60, repeat: 8, ranks: false },
    { from: 1000, trial: 4, repeat: 4, ranks: false },
    { from: 0, trial: 1, repeat: 2, ranks: false },
  ],
  chain: [
    { from: 2e6, trial: 4000, repeat: 400, ranks: true, retries: true },
    { from: 5e5, trial: 4000, repeat: 400, ranks: true },
    { from: 1.5e5, trial: 2000, repeat: 100, ranks: true },
    { from: 0, trial: 200, repeat: 100, ranks: false },
  ],
};

export function pilotSize({ longRun }: Problem, budget: number): PilotSize {
  return SIZES[longRun ? "chain" : "replications"].find(({ from }) => budget >= from)!;
}

/** The least budget that can give anything, known before the model is first called: the pilot and two rough batches. */
export function leastBudget(problem: Problem, wants: Probe["wants"]): number {
  const { longRun, dimension } = problem;
  if (wants === "values") return longRun ? 201 : 1;
  const { trial, repeat } = pilotSize(problem, 0);
  return 1 + repeat + trial + (longRun ? 600 : 4 * dimension + 2);
}
