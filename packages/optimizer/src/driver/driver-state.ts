import type { Account, JointEstimate } from "@monro/statistics";
import type { Vector } from "../geometry/vectors.ts";
import type { Figure } from "./figure.ts";
import type { Incumbent } from "./incumbent.ts";
import { answerOf, leadingSearch, type MultiStart } from "./multi-start.ts";
import type { Answer } from "./search-method.ts";
import type { Setting, Task } from "./task.ts";

/** The answer at some moment of the run. */
export interface Milestone {
  readonly work: number;
  readonly point: readonly Figure[];
  /** As last seen, and to be minimised. */
  readonly objective: number;
}

/** All that the driver knows. It is plain data and never changes, so it can be kept and resumed from. */
export interface DriverState {
  readonly multiStart: MultiStart;
  /** The model's start, moved to where the constraints on parameters hold. */
  readonly start: Vector;
  readonly incumbent: Incumbent;
  /** Whether any answer so far was costly, or its curvature was faint. The default budget then grows. */
  readonly isCostly?: boolean;
  /** The number of rounds so far, which names their random numbers. */
  readonly rounds: number;
  /** All the work so far, the pilot's too. */
  readonly work: number;
  readonly history: readonly Milestone[];
  /** The objective and the other quantities, as the latest probe saw them. */
  readonly lastSeen: readonly number[] | null;
  /** The means whose slopes are biased, and so cannot carry them to the answer. The closing measurement gives them. */
  readonly unsloped?: readonly number[] | undefined;
  /** The work at which the answer became precise enough, if it has stayed so since. */
  readonly preciseSince: number | null;
  /** As in the `Answer`, when that was last read. */
  readonly isContested?: boolean;
  /** Whether the answer was steady then. */
  readonly hasArrived?: boolean;
  /** The oracle's, when the searches were last opened. */
  readonly revisions?: number;
  /** How often the tails have been inspected. */
  readonly inspections: number;
  /** Whether a limit has shaped a round. Until then, a run with any wider limits would have been the same. */
  readonly isEnding: boolean;
  /** A last measurement at the answer, which had no part in choosing it. */
  readonly closing: { readonly estimate: JointEstimate; readonly settled: boolean } | null;
  /** Each quantity's derivative with respect to each input, where the search did not measure them but that round did. */
  readonly inputSlopes?: readonly Vector[];
  /** What the model said, if it failed at the start in the last paired runs and not at the answer. */
  readonly failureAtStart?: string;
  /** By how much the start's objective exceeds the answer's, from paired runs that had no part in the search. */
  readonly improvement?: JointEstimate;
  /** The start in those runs. */
  readonly atStart?: DriverState["closing"];
  /** Set where the answer lost those runs: to the point that is then reported in its place, or in doubt. */
  readonly loss?: { readonly to: Vector } | "in doubt";
  readonly stopped: "precision" | "converged" | "budget" | null;
}

/** A precision counts once it has held while the work grew by this factor, so that one lucky stage cannot end the run. */
const PRECISE_FOR = 1.2;

/** What the searches are told in a state, or before the first. */
export function settingOf(
  task: Task,
  { costs, hasSteps = false, hasThresholds = false, hasHeavyTail = false }: Account,
  state?: DriverState,
): Setting {
  const incumbent = state?.incumbent.theta ?? task.coordinates.map(({ start }) => start);
  return { task, costs, hasSteps, hasThresholds, hasHeavyTail, round: state?.rounds ?? 0, incumbent };
}

/** The answer that would be reported now. */
export function answerIn({ multiStart }: DriverState, setting: Setting): Answer {
  return answerOf(leadingSearch(multiStart, setting), setting);
}

/** Whether the search treats the parameters as one policy. A model that looked like one may have proved otherwise. */
export function tunesPolicy(state: DriverState, setting: Setting): boolean {
  return setting.task.policy !== undefined && answerIn(state, setting).lacksIntervals === true;
}

/** Whether the quantities at the answer must be measured afresh: they never were, or luck or a bad gain is in them. */
export function needsClosing({ live }: MultiStart, answer: Answer): boolean {
  return !(answer.quantities && answer.steady) || live.length > 1 || answer.needsFreshRuns === true;
}

export function hasHeldPrecision({ preciseSince, work, isContested }: DriverState): boolean {
  return !isContested && preciseSince !== null && work >= PRECISE_FOR * preciseSince;
}
