import type { Warning } from "@monro/simulation";
import type { Vector } from "../geometry/vectors.ts";
import type { Finding } from "./finding.ts";
import type { Reply, Request, Setting } from "./task.ts";

/** What a search has found so far. Its point holds the continuous coordinates, then the integers. */
export interface Answer extends Finding {
  /** The whole theta there, inputs too. */
  readonly theta: Vector;
  /** How many large batches the answer rests on. */
  readonly stages: number;
  /** False keeps a precision from ending the run, though the intervals may be narrow. */
  readonly isDecided: boolean;
  /** Another point is challenging it just now, and a precision waits for the outcome. */
  readonly isContested?: boolean;
  /** The objective has stopped improving. That ends a run which was not told to spend its budget. */
  readonly isConverged?: boolean;
  /** The search has met kinks, steps, several optima or a rare event, which take more work. The default budget then grows. */
  readonly isCostly?: boolean;
  /** The method does not try to pin single parameters down, so their intervals raise no doubts of their own. */
  readonly lacksIntervals?: boolean;
  /** Its quantities were not measured at its point, or luck had a part in them, so fresh runs must replace them. */
  readonly needsFreshRuns?: boolean;
  /** How far the best objective may lie below and above this one, because another point may be the best. */
  readonly objectiveDoubt?: readonly [below: number, above: number];
}

/**
 * One way to search from one start: pure functions over a state of plain data, which a checkpoint can hold. To add a
 * method, give it a folder in `methods` and list it in `methods/methods.ts`.
 */
export interface SearchMethod<State = unknown> {
  /** Checkpoints hold this name. */
  readonly name: string;
  /** `theta` meets the constraints on parameters. `isWarm` says that a search for a like problem has arrived there. */
  open(theta: Vector, setting: Setting, isWarm?: boolean): State;
  /**
   * The next probes, at least one. The driver may drop a plan that is too large for the budget. It then asks again with
   * `room`, the work that is left: the probes must fit that, and may be none.
   */
  plan(state: State, setting: Setting, room?: number): Request;
  /** The work that the next plan commits it to, if that is more than its own. The end of the budget is then seen in time. */
  foreseen?(state: State, setting: Setting): number;
  /** Takes in the replies to a plan. `room` is what that plan was given. */
  absorb(state: State, replies: readonly Reply[], setting: Setting, room?: number): State;
  /** The method that should go on in its place, if any, and its state. `spent` is this search's work so far. */
  successor?(state: State, spent: number, setting: Setting): { method: string; state: unknown } | undefined;
  answer(state: State, setting: Setting): Answer;
  /** What is doubtful about the answer, beyond what the driver checks for every method. */
  doubts?(state: State, setting: Setting): Warning[];
}
