import { type Finding, placeOf } from "../../driver/finding.ts";
import type { SearchMethod } from "../../driver/search-method.ts";
import {
  noisyConstraints,
  type Reply,
  type Request,
  regionOf,
  type Setting,
  sampleWork,
  smallWork,
  workOf,
} from "../../driver/task.ts";
import { hasFoundScale } from "../../gains/sign-search.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { CALIBRATION_SHARE, calibrated, needsCalibration, planCalibration } from "./calibrate.ts";
import { type Measure, measure } from "./measure.ts";
import type { Ground, Phase } from "./phase.ts";
import { openRefine, type Refine, refine } from "./refine.ts";
import { blindCoordinates, planScout, readScout } from "./scout.ts";
import { openSearch, type Search, search } from "./search.ts";
import { hasSettled, openSettle, type Settle, settle } from "./settle.ts";

type State = Search | Settle | Refine | Measure;

/** The search for the continuous optimum from one start, with the integers held. */
export interface LocalSearch {
  readonly held: Vector;
  readonly state: State;
  readonly spent: number;
  /** Whether it goes straight from the search to Newton's stages, to have intervals early. */
  readonly hasty: boolean;
  /** The work from which a blind coordinate is next scouted. */
  readonly scoutAt: number;
}

/** A blind coordinate is scouted again once the work has grown by this factor. */
const RESCOUT = 3;
/** The batches of a search from a scout's find are this share of the work so far, lest noise lead it back. */
const RESTART_SHARE = 1 / 64;

/** After so many gradients a new search leaves out the settling phase, which only makes the most of a small budget. */
const HASTY_FROM = 1000;

const phases: Readonly<Record<State["phase"], Phase<State>>> = { search, settle, refine, measure };

export function openLocalSearch(theta: Vector, { task }: Pick<Setting, "task">, hasty: boolean): LocalSearch {
  const held = theta.slice(task.dimension);
  const state: State =
    task.dimension > 0
      ? openSearch(theta.slice(0, task.dimension), { task, region: regionOf(task, held) })
      : { phase: "measure", stages: [] };
  // Averaging takes many small steps in turn. Newton's stages are wide, so an outside system's calls run side by side.
  const skipsAveraging = hasty || Boolean(task.isOutside) || noisyConstraints(task).length > 0;
  return { held, state, spent: 0, hasty: skipsAveraging, scoutAt: 0 };
}

/**
 * A search from a point that values have found, after so much work. It begins with a sixteenth of that behind it: its
 * batches must be large lest noise lead it back, and yet small enough for many steps.
 */
export function reopenLocalSearch(theta: Vector, before: number, setting: Setting): LocalSearch {
  const spent = Math.floor(before / 16);
  const local = { ...openLocalSearch(theta, setting, before > HASTY_FROM * sampleWork(setting)), spent };
  if (local.state.phase !== "search") return local;
  const batch = (4 * RESTART_SHARE * spent) / smallWork(setting, "gradients");
  return { ...local, state: openSearch(local.state.point, groundOf(local, setting), batch) };
}

function groundOf({ held, spent }: LocalSearch, setting: Setting): Ground {
  return { ...setting, held, spent, region: regionOf(setting.task, held) };
}

function findingOf(local: LocalSearch, setting: Setting): Finding {
  return phases[local.state.phase].finding(local.state, groundOf(local, setting));
}

/** The number of Newton stages behind the local search's finding. */
function stagesOf({ state }: LocalSearch): number {
  return "stages" in state ? state.stages.length : 0;
}

function planLocalSearch(local: LocalSearch, setting: Setting, room?: number): Request {
  const { state } = local;
  const ground = groundOf(local, setting);
  if (state.phase === "refine" && local.spent >= local.scoutAt && room === undefined) {
    const blind = blindCoordinates(state, setting.task);
    if (blind.length > 0) return planScout(state, blind, ground);
  }
  if (state.phase === "refine" && room !== undefined) {
    if (needsCalibration(state, local.spent, setting)) return planCalibration(state, ground, room);
    if (state.isCalibrated) return [];
  }
  return phases[state.phase].plan(state, ground, room);
}

function nextPhase(state: State, hasty: boolean, ground: Ground): State {
  if (state.phase === "search" && hasFoundScale(state.signs)) {
    return hasty ? openRefine(state.point, state.signs.strides, ground) : openSettle(state);
  }
  if (state.phase === "settle" && hasSettled(state, ground)) {
    return openRefine(placeOf(settle.finding(state, ground)), state.gain.search.strides, ground);
  }
  return state;
}

function absorbLocalSearch(
  local: LocalSearch,
  replies: readonly Reply[],
  setting: Setting,
  room?: number,
): LocalSearch {
  const { state } = local;
  const ground = groundOf(local, setting);
  const spent = local.spent + workOf(replies);
  if (replies.some(({ missed }) => missed)) {
    // The estimator has been replaced because it misses a kind of jump, so its earlier gradients are suspect too.
    return {
      ...local,
      spent,
      state: state.phase === "refine" ? { ...state, stages: [], finding: { ...state.finding, steady: false } } : state,
    };
  }
  if (state.phase === "refine" && room !== undefined && needsCalibration(state, local.spent, setting))
    return { ...local, spent, state: calibrated(state, replies[0]!, ground, room) };
  const wasScouting = state.phase === "refine" && replies[0]!.estimate.value.length === replies[0]!.quantities;
  if (wasScouting) {
    const better = readScout(replies, setting.task);
    const scouted = { ...local, spent, scoutAt: RESCOUT * spent };
    return better
      ? {
          ...scouted,
          hasty: true,
          state: openSearch(better, ground, (RESTART_SHARE * spent) / smallWork(ground, "gradients")),
        }
      : scouted;
  }
  const next = phases[state.phase].absorb(state, replies, ground);
  return { ...local, spent, state: nextPhase(next, local.hasty, { ...ground, spent }) };
}

/** For a few smooth parameters: a search by signs, Robbins–Monro with averaging, then Newton's method in stages. */
export const newtonMethod: SearchMethod<LocalSearch> = {
  name: "newton",
  open: (theta, setting, isWarm = false) => openLocalSearch(theta, setting, isWarm),
  plan: planLocalSearch,
  foreseen: ({ state, spent }, setting) =>
    state.phase === "refine" && needsCalibration(state, spent, setting) ? CALIBRATION_SHARE * spent : 0,
  absorb: absorbLocalSearch,
  answer(local, setting) {
    const finding = findingOf(local, setting);
    return { ...finding, theta: [...placeOf(finding), ...local.held], stages: stagesOf(local), isDecided: true };
  },
};
