import { unknownFigure } from "../../driver/figure.ts";
import { type Finding, isOnBound, roughFinding } from "../../driver/finding.ts";
import { noisyConstraints, workOf } from "../../driver/task.ts";
import { project } from "../../geometry/region.ts";
import { along, clamp, filled, minus, scaled, type Vector } from "../../geometry/vectors.ts";
import { type Bracket, NO_BRACKET, narrowed, withinBracket } from "./bracket.ts";
import { nextLengths, nextSecantShare, type Passage, widestEven } from "./lengths.ts";
import { isWithin } from "./local/pooling.ts";
import { type Evidence, solveStages } from "./local/solve-stages.ts";
import type { Stage } from "./local/stage.ts";
import { nextPoint } from "./next-point.ts";
import type { Ground, Phase } from "./phase.ts";
import { isSetback } from "./setback.ts";
import type { Sounding } from "./sounding.ts";
import { leastStageWork, planStage, readStage, type StageLayout } from "./stage-design.ts";
import { valleyOf } from "./valley.ts";

/** The last phase: Newton's method on ever larger batches, which gives the efficiency and the intervals. */
export interface Refine extends Evidence, StageLayout {
  readonly phase: "refine";
  /** The move that led to `point`. */
  readonly move: Vector;
  /** The next stage's work, unless that is below the least. */
  readonly size: number;
  /** How many stages in a row have been dropped. */
  readonly setbacks: number;
  readonly bracket: Bracket;
  readonly finding: Finding;
  /** The rounds that place the answer on its constraints at the end of the budget, and whether they are over. */
  readonly soundings?: readonly Sounding[];
  readonly isCalibrated?: boolean;
}

/** A stage takes this share of all the work before it; the second where nothing is gained by looking so often. */
const [STAGE_SHARE, CRUISING_SHARE] = [1 / 4, 1 / 2];
/** The relative error of the curvature below which Newton's steps can be relied on. */
const SURE_CURVATURE = 0.15;
/** The oldest stages are forgotten while they weigh under this share together, or are more than so many. */
const [FORGOTTEN_SHARE, KEPT_STAGES] = [0.01, 22];
/** After a setback the step is cut to this share, so many times in a row at most. */
const [RETREAT, MOST_SETBACKS] = [0.35, 3];
/** A setback after a far shorter move is likely noise, and a radius cut down to that move would trap the search. */
const LEAST_USED = 1 / 4;

/** A last stage below this share of the one before would gain little, and would replace that one if it lay too far off. */
const LEAST_LAST_SHARE = 1 / 4;

export function openRefine(point: Vector, strides: Vector, { task, spent, region }: Ground): Refine {
  // A chance changes manyfold over a stride, so with a constraint on a mean the first steps are shorter.
  const radius = scaled(strides, noisyConstraints(task).length > 0 ? 1 / 2 : 4);
  return {
    phase: "refine",
    point,
    move: filled(point.length, 0),
    size: Math.floor(STAGE_SHARE * spent),
    stages: [],
    window: scaled(radius, 1 / 4),
    widths: radius.map((length, i) => Math.min(length / 2, widestEven(region, i, point[i]!))),
    radius,
    prices: filled(task.constraintNames.length, 0),
    secantShare: 0.5,
    secantsTaken: 0,
    setbacks: 0,
    bracket: NO_BRACKET,
    finding: roughFinding(point),
  };
}

/** Whether the move is so far beyond the noise that more steps will help more than larger batches. */
function isTravelling({ point, stages }: Refine, { solved, moveIn, moveOut }: Passage): boolean {
  const isLong = (i: number) =>
    Math.abs(moveOut[i]!) > Math.max(5 * solved.latestErrors[i]!, 1e-4 * Math.abs(point[i]!));
  const isOnward = (i: number) => moveOut[i]! * moveIn[i]! >= 0 && !isOnBound(solved.finding.standings[i]!);
  return stages.at(-1)!.settled && point.some((_, i) => isLong(i) && isOnward(i));
}

/** The work of the next stage, after one of so much. */
function nextSize(state: Refine, passage: Passage, work: number, { task }: Ground): number {
  const { solved, spent } = passage;
  if (isTravelling(state, passage)) return Math.floor(Math.min(STAGE_SHARE * spent, 1.1 * work));
  const isSure = solved.finding.steady && solved.doubts.every((doubt) => doubt <= SURE_CURVATURE);
  const isCruising = isSure && task.spendsBudget && noisyConstraints(task).length === 0;
  return Math.floor((isCruising ? CRUISING_SHARE : STAGE_SHARE) * spent);
}

function worthKeeping(stages: readonly Stage[]): readonly Stage[] {
  const negligible = FORGOTTEN_SHARE * workOf(stages);
  return stages.filter((_, k) => workOf(stages.slice(0, k + 1)) >= negligible).slice(-KEPT_STAGES);
}

/** Takes a stage in, and steps on from it. */
function advance(before: Refine, stage: Stage, work: number, ground: Ground): Refine {
  const state = { ...before, stages: worthKeeping([...before.stages, stage]) };
  const solved = solveStages(state, ground.task, ground.region);
  const point = nextPoint(state, state.move, solved, ground);
  const passage = { solved, moveIn: state.move, moveOut: minus(point, state.point), spent: ground.spent + work };
  const lengths = nextLengths(state, passage, ground);
  return {
    ...state,
    ...lengths,
    valley: valleyOf(solved, lengths.widths, ground),
    point,
    move: passage.moveOut,
    size: nextSize(state, passage, work, ground),
    prices: solved.prices,
    secantShare: nextSecantShare(state.secantShare, passage, ground),
    setbacks: 0,
    finding: solved.finding.steady ? solved.finding : { ...solved.finding, point: point.map(unknownFigure) },
  };
}

/** Drops a stage, and goes only a part of the way that led to it. */
function retreat(state: Refine, work: number, { region }: Ground): Refine {
  const from = state.stages.at(-1)!.point;
  const used = Math.max(...state.move.map((length, i) => Math.abs(length) / state.radius[i]!));
  const radius = scaled(state.radius, RETREAT * clamp(used, LEAST_USED, 1));
  const point = project(region, along(from, state.move, RETREAT)) ?? from;
  const widths = state.widths.map((width, i) => clamp(radius[i]!, width / 2, width));
  return {
    ...state,
    point,
    move: minus(point, from),
    radius,
    widths,
    size: Math.floor(1.1 * work),
    setbacks: state.setbacks + 1,
  };
}

export const refine: Phase<Refine> = {
  plan(state, ground, room) {
    if (room !== undefined && room < LEAST_LAST_SHARE * (state.stages.at(-1)?.work ?? 0)) return [];
    const request = planStage(state, room ?? Math.max(state.size, leastStageWork(ground)), ground);
    const lacksSecants = state.stages.length === 0 && request.length < 5 + 2 * ground.task.inputCovariance.length;
    return lacksSecants ? [] : request;
  },

  absorb(before, replies, ground) {
    const stage = readStage(replies, ground);
    const secantsTaken = before.secantsTaken + stage.secants.length;
    const state = { ...before, secantsTaken, bracket: narrowed(before.bracket, stage, ground.task) };
    const last = state.stages.at(-1);
    const mayRetreat = last && state.setbacks < MOST_SETBACKS && !isWithin(state.window, last, stage);
    return mayRetreat && isSetback(last, stage, ground.task)
      ? retreat(state, workOf(replies), ground)
      : advance(state, stage, workOf(replies), ground);
  },

  finding: ({ finding, bracket, stages }) =>
    stages.length > 0 ? withinBracket(finding, bracket, stages.at(-1)!) : finding,
};
