import type { JointEstimate, Observed } from "@monro/statistics";
import type { Figure } from "./figure.ts";
import {
  absorbMultiStart,
  answerOf,
  foreseenWork,
  leadingSearch,
  type MultiStart,
  openMultiStart,
  planMultiStart,
} from "./multi-start.ts";
import { isPrecise, type Limits } from "./precision.ts";
import type { Answer } from "./search-method.ts";
import { replyOf } from "./slopes.ts";
import { type Reply, type Request, type Setting, sampleWork, smallWork, workOf } from "./task.ts";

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
  /** How often the tails have been inspected. */
  readonly inspections: number;
  /** Whether a limit has shaped a round. Until then, a run with any wider limits would have been the same. */
  readonly isEnding: boolean;
  /** A last measurement at the answer, which had no part in choosing it. */
  readonly closing: { readonly estimate: JointEstimate; readonly settled: boolean } | null;
  readonly stopped: "precision" | "converged" | "budget" | null;
}

/** What the driver wants next. */
export interface Round {
  readonly kind: "search" | "tails" | "closing";
  readonly probes: Request;
  /** The work that a search had to fit, if the budget is ending. */
  readonly room?: number;
  readonly isEnding: boolean;
}

/** Each round has so many batch numbers to itself. */
const BATCHES_PER_ROUND = 2 ** 12;
/** After so many samples, or steps of a chain, the tails are inspected with so many more. */
const INSPECTIONS = {
  replications: [
    { after: 2e4, size: 2500 },
    { after: 3e5, size: 8000 },
  ],
  chain: [{ after: 1e6, size: 5e4 }],
};
/** A precision counts once it has held while the work grew by this factor, so that one lucky stage cannot end the run. */
const PRECISE_FOR = 1.2;
const MOST_MILESTONES = 60;

export function openDriver(setting: Setting, work: number): DriverState {
  return {
    multiStart: openMultiStart(setting),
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

/** The answer that would be reported now. */
export function answerIn({ multiStart }: DriverState, setting: Setting): Answer {
  return answerOf(leadingSearch(multiStart, setting), setting);
}

/** Whether the quantities at the answer must be measured afresh: they never were, or luck or a bad gain is in them. */
export function needsClosing({ live }: MultiStart, answer: Answer): boolean {
  return !(answer.quantities && answer.steady) || live.length > 1 || answer.needsFreshRuns === true;
}

function hasHeldPrecision({ preciseSince, work }: DriverState): boolean {
  return preciseSince !== null && work >= PRECISE_FOR * preciseSince;
}

/** The work of the inspection of tails that is due, or 0. A run that stops early on a precision gets one first. */
function inspectionDue(state: DriverState, setting: Setting): number {
  const next = INSPECTIONS[setting.task.longRun ? "chain" : "replications"][state.inspections];
  if (!next) return 0;
  const isLastChance = state.inspections === 0 && hasHeldPrecision(state);
  return state.work >= (isLastChance ? next.size : next.after) * sampleWork(setting)
    ? next.size * sampleWork(setting)
    : 0;
}

/** The work that is set aside for a closing measurement. */
function reserveOf({ multiStart, work }: DriverState, setting: Setting, budget: number): number {
  const share = multiStart.live.length > 1 || setting.task.gain ? 1 / 10 : 1 / 25;
  return Math.max(
    Math.ceil(share * budget),
    Math.min(2 * smallWork(setting, "values"), Math.ceil((budget - work) / 2)),
  );
}

/** The round that a run without a budget would make next, if any. */
function unboundedRound(state: DriverState, setting: Setting): Round | undefined {
  const inspection = inspectionDue(state, setting);
  if (inspection > 0) {
    const { theta } = answerIn(state, setting);
    return {
      kind: "tails",
      probes: [{ theta, work: inspection, batch: 0, wants: setting.task.policy ? "values" : "gradients" }],
      isEnding: hasHeldPrecision(state),
    };
  }
  return hasHeldPrecision(state)
    ? undefined
    : { kind: "search", probes: planMultiStart(state.multiStart, setting), isEnding: false };
}

function chooseRound(state: DriverState, setting: Setting, { budget }: Limits): Round {
  const { multiStart, work } = state;
  const left = budget - work;
  const reserve = reserveOf(state, setting, budget);
  const usual = state.isEnding ? undefined : unboundedRound(state, setting);
  // Half as much again must be left, or the last round would be too small to use.
  if (usual && 1.5 * Math.max(workOf(usual.probes), foreseenWork(multiStart, setting)) + reserve <= left) return usual;

  const answer = answerIn(state, setting);
  const closing = (size: number): Round => ({
    kind: "closing",
    probes: size >= setting.costs.values ? [{ theta: answer.theta, work: size, batch: 0, wants: "values" }] : [],
    isEnding: true,
  });
  const closes = needsClosing(multiStart, answer) || state.unsloped !== undefined;
  if (hasHeldPrecision(state)) return closing(closes ? Math.min(left, answer.work) : 0);
  // The last stage may yet unsettle an answer that rests on little of the work, so the reserve is kept for that too.
  const room = closes || answer.work < work / 4 ? left - reserve : left;
  const probes = room > 0 ? planMultiStart(multiStart, setting, room) : [];
  return probes.length > 0 ? { kind: "search", probes, room, isEnding: true } : closing(left);
}

/** The next round. It never takes the work past the budget. */
export function nextRound(state: DriverState, setting: Setting, limits: Limits): Round {
  const round = chooseRound(state, setting, limits);
  const first = state.rounds * BATCHES_PER_ROUND;
  return { ...round, probes: round.probes.map((probe) => ({ ...probe, batch: first + probe.batch })) };
}

/** Keeps milestones about evenly spaced in the logarithm of the work. */
function withMilestone(history: readonly Milestone[], milestone: Milestone): Milestone[] {
  const all = [...history, milestone];
  if (all.length < MOST_MILESTONES) return all;
  const spans = all.slice(2).map((next, k) => next.work / all[k]!.work);
  return all.toSpliced(1 + spans.indexOf(Math.min(...spans)), 1);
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
  const lastSeen = replies[0]!.estimate.value.slice(0, replies[0]!.quantities);
  // A policy's answer changes only where values have judged it.
  const isDue = setting.task.policy ? replies[0]!.estimate.freedom > 0 : work >= 1.1 * (history.at(-1)?.work ?? 0);
  if (!isDue) return { ...state, multiStart, lastSeen };

  const answer = answerIn({ ...state, multiStart }, setting);
  const milestone = { work, point: answer.point, objective: answer.quantities?.[0]?.value ?? lastSeen[0]! };
  const objectiveScale = Math.abs((history[0] ?? milestone).objective);
  const haveAllArrived = multiStart.live.length === 1 || answer.stages >= 12;
  const isDone = (answer.isConverged && limits.precision) || isPrecise(answer, limits, objectiveScale, setting);
  const preciseSince = haveAllArrived && isDone ? (state.preciseSince ?? (answer.isConverged ? 0 : work)) : null;
  return { ...state, multiStart, lastSeen, preciseSince, history: withMilestone(history, milestone) };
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
  if (kind === "search") return afterSearch(state, replies, room, setting, limits);
  if (kind === "tails") return { ...state, inspections: state.inspections + 1 };
  const closing = replies[0] ? { estimate: replies[0].estimate, settled: replies[0].settled } : null;
  const reached = answerIn(state, setting).isConverged ? "converged" : "precision";
  return { ...state, closing, stopped: hasHeldPrecision(before) ? reached : "budget" };
}
