import type { Probe } from "@monro/statistics";
import { betterOf } from "../../driver/comparison.ts";
import { placeOf } from "../../driver/finding.ts";
import { admissible } from "../../driver/lattice.ts";
import { positionsOf, type Reply, type Request, type Setting, smallWork, workOf } from "../../driver/task.ts";
import { minus, type Vector } from "../../geometry/vectors.ts";
import {
  absorbLocalSearch,
  findingOf,
  type LocalSearch,
  openLocalSearch,
  planLocalSearch,
  stagesOf,
  thetaOf,
} from "../newton/newton.ts";
import { type Duel, entryOf, isSafe, isSame, scoresAgainst } from "./duels.ts";
import { type Field, hintsFrom, rivalsOf } from "./rivals.ts";

/**
 * The search from one start. Each value of the integers has a track of its own for the continuous parameters, and
 * duels between the tracks' best guesses pick the leader. The leader's objective comes from its track, so the luck that
 * won it the lead is not in the result. Without integers there is one track and no duel.
 */
export interface Climb {
  /** The leader's, then those of the next duel's rivals. */
  readonly contenders: readonly LocalSearch[];
  /** Tracks that may be called on again. */
  readonly resting: readonly LocalSearch[];
  readonly duels: readonly Duel[];
  /** The work of each entry in the next duel, unless that is below the least. */
  readonly duelSize: number;
  readonly hints: Field["hints"];
  /** Whether some rival of the next duel has yet to meet the leader. */
  readonly isExploring: boolean;
  readonly spent: number;
}

const KEPT_DUELS = 24;
/** The least share of the work that goes to the leader, once its neighbours are known. */
const LEADER_SHARE = 1 / 4;
/** A defeat is tested again once the work has grown by this factor. */
const RETEST = 8;
/** A track enters a duel after so many stages, or after the most even if it has not arrived. */
const [LEAST_STAGES, MOST_STAGES] = [2, 10];

export function leaderOf({ contenders }: Climb): LocalSearch {
  return contenders[0]!;
}

export function fieldOf(climb: Climb, setting: Setting): Field {
  const leader = leaderOf(climb);
  const point = placeOf(findingOf(leader, setting));
  return {
    task: setting.task,
    leader: leader.held,
    point,
    scores: scoresAgainst(leader.held, climb.duels),
    hints: climb.hints,
  };
}

/** Picks the rivals of the next duel, and its size. */
function withRivals(climb: Climb, setting: Setting): Climb {
  if (positionsOf(setting.task, "integer").length === 0) return climb;
  const leader = leaderOf(climb);
  const field = fieldOf(climb, setting);
  const { fresh, known } = rivalsOf(field, climb.spent / RETEST, !isSafe(leader.held, climb.duels));
  const others = [...climb.contenders.slice(1), ...climb.resting];
  const rivals = [...fresh, ...known].map(
    (held) =>
      others.find((track) => isSame(track.held, held)) ??
      openLocalSearch(admissible(setting.task, field.point, held) ?? [...field.point, ...held], setting, true),
  );
  const isRemembered = ({ held }: LocalSearch) => field.scores.some((score) => isSame(score.held, held));
  const resting = others.filter((track) => !rivals.includes(track) && isRemembered(track));
  const lastSize = climb.duels.at(-1)?.work ?? 0;
  const isExploring = fresh.length > 0;
  const share = climb.spent / (isExploring ? 64 : 16) / (1 + rivals.length);
  const duelSize = Math.ceil(Math.max((isExploring ? 1.05 : 1.5) * lastSize, share));
  return { ...climb, contenders: [leader, ...rivals], resting, duelSize, isExploring };
}

export function openClimb(theta: Vector, setting: Setting): Climb {
  const hasIntegers = positionsOf(setting.task, "integer").length > 0;
  const track = openLocalSearch(theta, setting, hasIntegers);
  return { contenders: [track], resting: [], duels: [], duelSize: 0, hints: null, isExploring: true, spent: 0 };
}

function duelWork({ duelSize }: Climb, setting: Setting): number {
  return Math.max(duelSize, 4 * smallWork(setting, "values"));
}

/** The contender whose track needs work before the next duel, or −1. */
function laggardOf(climb: Climb, setting: Setting): number {
  const isLeaderBehind = !climb.isExploring && leaderOf(climb).spent < LEADER_SHARE * climb.spent;
  if (climb.contenders.length === 1 || isLeaderBehind) return 0;
  if (setting.task.dimension === 0) return -1;
  return climb.contenders.findIndex((track) => {
    const hasArrived = stagesOf(track) >= (findingOf(track, setting).steady ? LEAST_STAGES : MOST_STAGES);
    return !hasArrived || track.spent < duelWork(climb, setting);
  });
}

/** When the budget is ending, what is left of it goes to the leader. */
export function planClimb(climb: Climb, setting: Setting, room?: number): Request {
  const laggard = room === undefined ? laggardOf(climb, setting) : 0;
  if (laggard >= 0) return planLocalSearch(climb.contenders[laggard]!, setting, room);
  const work = duelWork(climb, setting);
  return climb.contenders.map((track): Probe => ({ theta: thetaOf(track, setting), work, batch: 0, wants: "values" }));
}

function absorbDuel(climb: Climb, replies: readonly Reply[], setting: Setting): Climb {
  const entries = replies.map((reply, k) => entryOf(reply, findingOf(climb.contenders[k]!, setting), setting.task));
  const duels = [...climb.duels.slice(1 - KEPT_DUELS), { entries, work: replies[0]!.work, at: climb.spent }];
  const leader = leaderOf(climb);
  const present = scoresAgainst(leader.held, duels).filter(({ lastAt }) => lastAt === climb.spent);
  const better = betterOf(present);
  if (better.length === 0) return withRivals({ ...climb, duels }, setting);
  const winner = climb.contenders.find(({ held }) => isSame(held, better[0]!.held))!;
  const contenders = [winner, ...climb.contenders.filter((track) => track !== winner)];
  const hints = hintsFrom(better.map(({ held }) => minus(held, leader.held)));
  return withRivals({ ...climb, duels, contenders, hints }, setting);
}

export function absorbClimb(before: Climb, replies: readonly Reply[], setting: Setting, isEnding: boolean): Climb {
  const laggard = isEnding ? 0 : laggardOf(before, setting);
  const climb = { ...before, spent: before.spent + workOf(replies) };
  if (laggard < 0) return absorbDuel(climb, replies, setting);
  const track = absorbLocalSearch(climb.contenders[laggard]!, replies, setting);
  const next = { ...climb, contenders: climb.contenders.with(laggard, track) };
  return climb.contenders.length === 1 && stagesOf(track) > 0 ? withRivals(next, setting) : next;
}
