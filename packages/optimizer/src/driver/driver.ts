import type { Observed } from "@monro/statistics";
import { answerIn, type DriverState, hasHeldPrecision, type Milestone, tunesPolicy } from "./driver-state.ts";
import { LEAST_FREEDOM } from "./figure.ts";
import type { Standing } from "./finding.ts";
import { afterComparison, excessOf, isLoss, isSamePoint, isSlightLoss } from "./incumbent.ts";
import { inputSlopesOf } from "./inputs.ts";
import { absorbMultiStart, openMultiStart, reopenMultiStart } from "./multi-start.ts";
import { isPrecise, type Limits } from "./precision.ts";
import type { Round } from "./rounds.ts";
import type { Answer } from "./search-method.ts";
import { replyOf } from "./slopes.ts";
import { startsOf } from "./starts.ts";
import type { Reply, Setting } from "./task.ts";

/** Enough to plot, and few enough for a checkpoint. They shape no answer. */
const MOST_MILESTONES = 60;

export function openDriver(setting: Setting, work: number): DriverState {
  const starts = startsOf(setting.task);
  return {
    multiStart: openMultiStart(starts, setting),
    start: starts[0]!,
    incumbent: { theta: starts[0]!, comparedAt: 0, answer: "holds" },
    rounds: 0,
    work,
    history: [],
    lastSeen: null,
    preciseSince: null,
    inspections: 0,
    isEnding: false,
    closing: null,
    stopped: null,
  };
}

/** Keeps milestones about evenly spaced in the logarithm of the work. */
function withMilestone(history: readonly Milestone[], milestone: Milestone): Milestone[] {
  const all = [...history, milestone];
  if (all.length < MOST_MILESTONES) return all;
  const spans = all.slice(2).map((next, k) => next.work / all[k]!.work);
  return all.toSpliced(1 + spans.indexOf(Math.min(...spans)), 1);
}

/** Whether the search has arrived, but the curvature is still too faint for the interval of some real. */
function isShallow({ steady, lacksIntervals, point, standings }: Answer, { task }: Setting): boolean {
  const isFaint = (standing: Standing, i: number) =>
    standing === "flat" || (standing === "free" && point[i]!.freedom > 0 && point[i]!.freedom < LEAST_FREEDOM);
  return steady && !lacksIntervals && standings.slice(0, task.dimension).some(isFaint);
}

function afterSearch(
  state: DriverState,
  replies: readonly Reply[],
  room: number | undefined,
  setting: Setting,
  limits: Limits,
): DriverState {
  const { work, history } = state;
  const multiStart = absorbMultiStart(state.multiStart, replies, setting, room);
  const [{ estimate, quantities, failure }] = replies as [Reply];
  const lastSeen = failure ? state.lastSeen : estimate.value.slice(0, quantities);
  // A policy's answer changes only where values have judged it.
  const isDue = tunesPolicy(state, setting) ? estimate.freedom > 0 : work >= 1.1 * (history.at(-1)?.work ?? 0);
  const mayEnd = hasHeldPrecision({ ...state, isContested: false });
  if (!((isDue || mayEnd) && lastSeen)) return { ...state, multiStart, lastSeen };

  const answer = answerIn({ ...state, multiStart }, setting);
  const milestone = { work, point: answer.point, objective: answer.quantities?.[0]?.value ?? lastSeen[0]! };
  const objectiveScale = Math.abs((history[0] ?? milestone).objective);
  const haveAllArrived = multiStart.live.length === 1 || answer.stages >= 12;
  const isDone = (answer.isConverged && limits.precision) || isPrecise(answer, limits, objectiveScale, setting);
  const preciseSince =
    haveAllArrived && isDone && state.incumbent.answer === "holds"
      ? (state.preciseSince ?? (answer.isConverged ? 0 : work))
      : null;
  const isCostly = Boolean(
    state.isCostly || answer.isCostly || (work > limits.budget / 3 && isShallow(answer, setting)),
  );
  const read = {
    ...state,
    multiStart,
    lastSeen,
    isCostly,
    preciseSince,
    isContested: Boolean(answer.isContested),
    hasArrived: answer.steady,
  };
  return isDue ? { ...read, history: withMilestone(history, milestone) } : read;
}

/** Reads the closing round: any measurements at the answer and at other inputs, and the answer beside its rivals. */
function afterClosing(
  state: DriverState,
  [measured, ...nudged]: readonly Reply[],
  compared: readonly Reply[],
  setting: Setting,
): DriverState {
  const closingOf = (reply: Reply | undefined) => (reply ? { estimate: reply.estimate, settled: reply.settled } : null);
  const answer = compared[0];
  const start = compared.find(({ theta }) => isSamePoint(theta, state.start));
  const winner = compared.findLast((rival) => rival !== answer && isLoss(answer!, rival, setting));
  // A search that has settled rests on far more runs than these, so they overturn it only where a large comparison agrees.
  const isOverturned = winner && (state.incumbent.answer === "beaten" || !answerIn(state, setting).steady);
  const reported = isOverturned ? winner : answer;
  const isComparable = start && reported && !start.failure && !reported.failure;
  const isLarger = reported && !reported.failure && (isOverturned || reported.work > (measured?.work ?? 0));
  return {
    ...state,
    closing: closingOf(isLarger ? reported : measured),
    ...(nudged.length > 0 && { inputSlopes: inputSlopesOf(nudged, setting.task) }),
    ...(start?.failure && reported && !reported.failure && { failureAtStart: start.failure }),
    ...(isComparable && { improvement: excessOf(start, reported), atStart: closingOf(start) }),
    ...(winner &&
      (isOverturned || !isSlightLoss(answer!, winner, setting)) && {
        loss: isOverturned ? { to: winner.theta } : "in doubt",
      }),
  };
}

/** The state after a round. `work` is all the work so far; an inspection of tails has no observations. */
export function afterRound(
  before: DriverState,
  { kind, probes, room, isEnding }: Round,
  outcome: Observed,
  setting: Setting,
  limits: Limits,
): DriverState {
  const unsloped = outcome.observations.find((observation) => observation.unsloped)?.unsloped ?? before.unsloped;
  const state = { ...before, rounds: before.rounds + 1, work: outcome.work, isEnding, ...(unsloped && { unsloped }) };
  const replies = outcome.observations.map((observation, k) => replyOf(observation, probes[k]!.theta, setting.task));
  const { revisions = 0 } = outcome;
  if (revisions > (before.revisions ?? 0) && kind !== "closing") {
    const multiStart = reopenMultiStart(state.multiStart, setting);
    return { ...state, multiStart, revisions, preciseSince: null, isContested: false, hasArrived: false };
  }
  if (kind === "search") return afterSearch(state, replies, room, setting, limits);
  if (kind === "tails") return { ...state, inspections: state.inspections + 1 };
  if (kind === "comparison") {
    const incumbent = afterComparison(state.incumbent, replies, state.work, setting);
    return { ...state, incumbent, preciseSince: incumbent.answer === "beaten" ? null : state.preciseSince };
  }
  const compared = replies.filter((_, k) => probes[k]!.tentative);
  const closed = afterClosing(state, replies.slice(0, replies.length - compared.length), compared, setting);
  const reached = answerIn(state, setting).isConverged ? "converged" : "precision";
  return { ...closed, stopped: hasHeldPrecision(before) ? reached : "budget" };
}
