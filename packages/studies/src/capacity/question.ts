import type { Estimate } from "@monro/statistics";
import type { DecisionRun } from "../from-data/decision-run.ts";
import type { CapacityResult } from "./capacity-contract.ts";
import type { Outcome } from "./outcome.ts";
import type { Queue } from "./queue.ts";
import type { Rates } from "./textbook.ts";

/** The servers that a replay runs on. */
export interface Pool {
  readonly servers: number;
  readonly speed: number;
}

/** An answer: its part of the result, the run that found it, and the replay under it. */
export interface Plan {
  readonly fields: Pick<
    CapacityResult,
    "optimum" | "objective" | "servers" | "textbook" | "curve" | "schedule" | "staffing"
  > &
    Partial<Pick<CapacityResult, "today">>;
  readonly run: DecisionRun;
  readonly outcome: Outcome;
}

/** One of the three things that `capacity` is asked. Each is a choice of one number: a speed, or a count of servers. */
export interface Question {
  readonly name: CapacityResult["question"];
  poolOf(choice: number): Pool;
  /** The objective of a replay at `choice`. It may reorder `times`. */
  objectiveOf(times: Float64Array, choice: number): number;
  /** The same with its interval. */
  estimateObjective(times: Float64Array, choice: number): Estimate;
  /** The best choice for the whole log, with its interval. */
  answer(queue: Queue): Promise<{ readonly choice: Estimate; readonly run: DecisionRun }>;
  /** The best choice for a part of the log; Infinity where none will do. */
  needs(queue: Queue): number;
  /** The choice under the M/M/c model, and the objective that it predicts; Infinity where none will do. */
  textbook(rates: Rates): { readonly choice: number; readonly predicted: number };
  /** The choices at which to plot the objective. */
  around(choice: number): number[];
}
