import { project, shortOfBounds } from "../../geometry/region.ts";
import { clamp, diagonalMetric, filled, median, minus, scaled, times, type Vector } from "../../geometry/vectors.ts";
import { type Finding, roughFinding } from "../finding.ts";
import { newtonStep } from "../local/newton-step.ts";
import { type Evidence, type Solved, solveStages } from "../local/solve-stages.ts";
import { slopesOf } from "../reading.ts";
import { noisyConstraints, sampleWork, workOf } from "../task.ts";
import type { Ground, Phase } from "./phase.ts";
import { leastStageWork, planStage, readStage, type StageLayout } from "./stage-design.ts";

/** The last phase: Newton's method on ever larger batches, which gives the efficiency and the intervals. */
export interface Refine extends Evidence, StageLayout {
  readonly phase: "refine";
  /** The move that led to `point`. */
  readonly move: Vector;
  /** The next stage's work, unless that is below the least. */
  readonly size: number;
  readonly finding: Finding;
}

/** A stage takes this share of all the work before it. */
const STAGE_SHARE = 1 / 4;
/** Stages this old weigh under 1% together. */
const KEPT_STAGES = 22;
/** The relative error of the curvature that is aimed for. */
const AIMED_DOUBT = 0.06;
/** No length falls below this share of a coordinate's size, where rounding would rule. */
const LEAST_LENGTH = 1e-7;

export function openRefine(point: Vector, strides: Vector, spent: number, constraints: number): Refine {
  return {
    phase: "refine",
    point,
    move: filled(point.length, 0),
    size: Math.floor(STAGE_SHARE * spent),
    stages: [],
    window: strides,
    widths: scaled(strides, 2),
    radius: scaled(strides, 4),
    multipliers: filled(constraints, 0),
    secantShare: 0.5,
    secantsTaken: 0,
    finding: roughFinding(point),
  };
}

/** Where the next stage looks. It nears a bound by steps and never lands on it, as many a model is singular there. */
function nextPoint(state: Refine, { model, finding }: Solved, { region, task }: Ground): Vector {
  const { estimate, shape } = model.pooled;
  const isBlind = (j: number) =>
    estimate.value[1 + j]! > 0 && slopesOf(estimate.value, shape, 1 + j).every((slope) => slope === 0);
  if (noisyConstraints(task).some(isBlind)) return minus(state.point, scaled(state.move, 0.5));

  const approach = (i: number) => {
    const gap = Math.abs(finding.point[i]!.value - state.point[i]!);
    if (!finding.standings[i]!.startsWith("at-")) return 0.5;
    return gap > 1e-11 * Math.max(region.scale[i]!, Math.abs(state.point[i]!)) ? 0.75 : 0;
  };
  const near = shortOfBounds(region, state.point, approach);
  const { point } = newtonStep(model, near);
  const isInside = region.limits.every((limit) => limit(point) <= 0);
  return isInside ? point : (project(near, point, diagonalMetric(times(state.radius, state.radius))) ?? state.point);
}

/**
 * The lengths for the next stage. All follow from the noise, in standard errors at today's work t: the window and the
 * secants widen as t^0.3 of those, so that in truth they shrink, as t^(−1/5).
 */
function nextLengths(state: Refine, solved: Solved, move: Vector, spent: number, ground: Ground) {
  const { model, solution, finding, doubts } = solved;
  const latest = state.stages.at(-1)!;
  const toTotal = Math.sqrt(latest.work / spent);
  const widening = (spent / sampleWork(ground)) ** 0.3;
  const errors = scaled(solved.errorsFrom(latest.estimate.errors), toTotal);
  const slopeErrors = latest.estimate.errors.map((part) => slopesOf(part, model.pooled.shape, 0));

  const lengths = state.point.map((value, i) => {
    const [width, radius] = [state.widths[i]!, state.radius[i]!];
    const least = LEAST_LENGTH * Math.max(Math.abs(value), ground.region.scale[i]! / 1000);
    const alone = (toTotal * Math.hypot(...slopeErrors.map((slopes) => slopes[i]!))) / model.curvature.diagonal[i]!;
    const isFree = finding.standings[i] === "free";
    const noise = isFree ? Math.min(errors[i]!, alone || Infinity) : Math.min(alone, width);

    const wanted = clamp(width * (doubts[i]! / AIMED_DOUBT), 3 * noise, Math.max(3, widening / 2) * noise);
    const widest = Math.max(Math.abs(value) / 2, ground.region.scale[i]! / 2, radius / 2);
    const nextWidth = clamp(Math.min(Math.max(wanted, Math.abs(move[i]!)), widest), width / 2, 2 * width);

    const wasCut = solution.active.some(({ row }) => row.kind === "trust" && row.index === i);
    const turned = move[i]! * state.move[i]! < 0;
    const nextRadius = turned ? radius / 2 : wasCut ? 2 * radius : radius;
    return {
      window: Math.max(widening * errors[i]!, Math.min(width, widening * alone), least),
      width: Math.max(nextWidth, least),
      radius: Math.max(nextRadius, Math.min(2 * radius, isFree ? 4 * errors[i]! : 0), least),
    };
  });
  return {
    window: lengths.map(({ window }) => window),
    widths: lengths.map(({ width }) => width),
    radius: lengths.map(({ radius }) => radius),
  };
}

/** Secants cost their share s of the work, and a curvature with doubt r about 4r². As r² falls with s, this s is best. */
function nextShare({ secantShare }: Refine, { doubts, finding }: Solved, { task }: Ground): number {
  const relevant = doubts.filter((doubt, i) => doubt > 0 && finding.standings[i] !== "silent");
  const doubt = relevant.length > 0 ? Math.min(1, median(relevant)) : 0;
  const least = task.inputCovariance.length > 0 ? 0.15 : 0.03;
  return clamp(2 * doubt * Math.sqrt(secantShare), Math.max(least, secantShare / 2), 0.5);
}

/** Whether the move is so far beyond the noise that more steps will help more than larger batches. */
function isTravelling(state: Refine, solved: Solved, move: Vector): boolean {
  const errors = solved.errorsFrom(state.stages.at(-1)!.estimate.errors);
  const isLong = (i: number) => Math.abs(move[i]!) > Math.max(5 * errors[i]!, 1e-4 * Math.abs(state.point[i]!));
  const isOnward = (i: number) => move[i]! * state.move[i]! >= 0 && !solved.finding.standings[i]!.startsWith("at-");
  return state.stages.at(-1)!.settled && move.some((_, i) => isLong(i) && isOnward(i));
}

export const refine: Phase<Refine> = {
  plan(state, ground, room) {
    const request = planStage(state, room ?? Math.max(state.size, leastStageWork(ground)), ground);
    const lacksSecants = state.stages.length === 0 && request.length < 5 + 2 * ground.task.inputCovariance.length;
    return lacksSecants ? [] : request;
  },

  absorb(before, replies, ground) {
    const stage = readStage(replies, ground);
    const state = { ...before, stages: [...before.stages.slice(1 - KEPT_STAGES), stage] };
    const solved = solveStages(state, ground.task, ground.region);
    const point = nextPoint(state, solved, ground);
    const move = minus(point, state.point);
    const spent = ground.spent + workOf(replies);
    return {
      ...state,
      ...nextLengths(state, solved, move, spent, ground),
      point,
      move,
      size: Math.floor(
        Math.min(STAGE_SHARE * spent, isTravelling(state, solved, move) ? 1.1 * workOf(replies) : Infinity),
      ),
      multipliers: solved.solution.multipliers,
      secantShare: nextShare(state, solved, ground),
      secantsTaken: state.secantsTaken + stage.secants.length,
      finding: solved.finding,
    };
  },

  finding: ({ finding }) => finding,
};
