import { hasFoundScale } from "../../gains/sign-search.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { type Finding, placeOf } from "../finding.ts";
import { noisyConstraints, type Reply, type Request, regionOf, type Setting, smallWork, workOf } from "../task.ts";
import { type Measure, measure } from "./measure.ts";
import type { Ground, Phase } from "./phase.ts";
import { openRefine, type Refine, refine } from "./refine.ts";
import { blindCoordinates, planScout, readScout } from "./scout.ts";
import { openSearch, type Search, search } from "./search.ts";
import { hasSettled, openSettle, type Settle, settle } from "./settle.ts";

type State = Search | Settle | Refine | Measure;

/** The search for the continuous optimum from one start, with the integers held. */
export interface Track {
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

const phases: Readonly<Record<State["phase"], Phase<State>>> = { search, settle, refine, measure };

export function openTrack(theta: Vector, { task }: Pick<Setting, "task">, hasty: boolean): Track {
  const held = theta.slice(task.dimension);
  const state: State =
    task.dimension > 0
      ? openSearch(theta.slice(0, task.dimension), { task, region: regionOf(task, held) })
      : { phase: "measure", stages: [] };
  return { held, state, spent: 0, hasty: hasty || noisyConstraints(task).length > 0, scoutAt: 0 };
}

function groundOf({ held, spent }: Track, { task, costs }: Setting): Ground {
  return { task, costs, held, spent, region: regionOf(task, held) };
}

export function findingOf(track: Track, setting: Setting): Finding {
  return phases[track.state.phase].finding(track.state, groundOf(track, setting));
}

/** The whole theta of the track's best guess. */
export function thetaOf(track: Track, setting: Setting): Vector {
  return [...placeOf(findingOf(track, setting)), ...track.held];
}

/** The number of Newton stages behind the track's finding. */
export function stagesOf({ state }: Track): number {
  return "stages" in state ? state.stages.length : 0;
}

export function planTrack(track: Track, setting: Setting, room?: number): Request {
  const { state } = track;
  const ground = groundOf(track, setting);
  if (state.phase === "refine" && track.spent >= track.scoutAt && room === undefined) {
    const blind = blindCoordinates(state, setting.task);
    if (blind.length > 0) return planScout(state, blind, ground);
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

export function absorbTrack(track: Track, replies: readonly Reply[], setting: Setting): Track {
  const { state } = track;
  const ground = groundOf(track, setting);
  const spent = track.spent + workOf(replies);
  if (replies.some(({ missed }) => missed)) {
    // The estimator has been replaced because it misses a kind of jump, so its earlier gradients are suspect too.
    return {
      ...track,
      spent,
      state: state.phase === "refine" ? { ...state, stages: [], finding: { ...state.finding, steady: false } } : state,
    };
  }
  const wasScouting = state.phase === "refine" && replies[0]!.estimate.value.length === replies[0]!.quantities;
  if (wasScouting) {
    const better = readScout(replies, setting.task);
    const scouted = { ...track, spent, scoutAt: RESCOUT * spent };
    return better
      ? {
          ...scouted,
          hasty: true,
          state: openSearch(better, ground, (RESTART_SHARE * spent) / smallWork(ground, "gradients")),
        }
      : scouted;
  }
  const next = phases[state.phase].absorb(state, replies, ground);
  return { ...track, spent, state: nextPhase(next, track.hasty, { ...ground, spent }) };
}
