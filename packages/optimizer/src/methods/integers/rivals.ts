import type { Verdict } from "../../driver/comparison.ts";
import { admissible, movesOf, roomAlong, scaleAlong } from "../../driver/lattice.ts";
import type { Task } from "../../driver/task.ts";
import { along, combination, filled, scaled, type Vector } from "../../geometry/vectors.ts";
import { isSame, type Score } from "./duels.ts";

/** The leader, and what is known of the integers around it. */
export interface Field {
  readonly task: Task;
  readonly leader: Vector;
  /** The leader's continuous parameters. */
  readonly point: Vector;
  readonly scores: readonly Score[];
  /** Moves that look promising from the duel that the leader won; `null` before any. */
  readonly hints: readonly Vector[] | null;
}

/** The rivals along one axis, nearest first. */
interface Ray {
  readonly move: Vector;
  readonly room: number;
  readonly scores: readonly (Score & { readonly length: number })[];
}

const MOST_RIVALS = 48;

/** How many times a move goes into a difference; 0 unless that is a positive multiple of it. */
function lengthAlong(move: Vector, from: Vector, to: Vector): number {
  const k = move.findIndex((step) => step !== 0);
  const length = (to[k]! - from[k]!) / move[k]!;
  return length > 0 && isSame(along(from, move, length), to) ? length : 0;
}

function rayOf({ task, leader, scores }: Field, move: Vector): Ray {
  const onRay = scores.map((score) => ({ ...score, length: lengthAlong(move, leader, score.held) }));
  return {
    move,
    room: roomAlong(task, move, leader),
    scores: onRay.filter(({ length }) => length > 0).sort((a, b) => a.length - b.length),
  };
}

function isAdmissible({ task, point, leader }: Field, move: Vector, length: number): boolean {
  return admissible(task, point, along(leader, move, length)) !== undefined;
}

/** The longest admissible length above `least` and up to `wanted`, by bisection; `least` where there is none. */
function admissibleLength(field: Field, move: Vector, least: number, wanted: number): number {
  if (wanted <= least || isAdmissible(field, move, wanted)) return Math.max(least, wanted);
  let [good, bad] = [least, wanted];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (isAdmissible(field, move, middle)) good = middle;
    else bad = middle;
  }
  return good;
}

/** The lengths not yet tried that are worth it: doubling outward until a rival is beaten, and halving the gaps inward. */
function freshLengths(field: Field, { move, room, scores }: Ray, isDesperate: boolean): number[] {
  const { task, leader, hints } = field;
  const beaten = scores.find(({ verdict }) => verdict.outcome === "beaten")?.length ?? Infinity;
  const open = scores.map(({ length }) => length).filter((length) => length < beaten);
  const farthest = open.at(-1) ?? 0;
  const scale = scaleAlong(task, move, leader);

  const hinted = hints?.map((hint) => lengthAlong(move, leader, along(leader, hint))) ?? [Math.round(scale / 10)];
  const first = Math.max(1, ...hinted);
  const reach = Math.min(room, Math.ceil((isDesperate ? 1024 : 4) * Math.max(scale, 4)));
  const outward = beaten === Infinity ? Math.min(reach, 2 * farthest || first) : Math.floor((farthest + beaten) / 2);
  const isFineEnough = beaten - farthest <= farthest / 4;
  const next = isFineEnough ? farthest : admissibleLength(field, move, farthest, outward);
  const inward = Math.floor((open[0] ?? 0) / 2);
  return [...(next > farthest ? [next] : []), ...(inward > 0 && isAdmissible(field, move, inward) ? [inward] : [])];
}

/**
 * The integers that the next duel should try: new ones, the nearest and the farthest still open, the one that ends the
 * interval, and the nearest beaten ones whose defeat dates from before `staleBefore`, in case a rare event had yet to
 * show. `isDesperate` lets it look much further.
 */
export function rivalsOf(
  field: Field,
  staleBefore: number,
  isDesperate: boolean,
): { fresh: Vector[]; known: Vector[] } {
  const { axes, diagonals } = movesOf(field.task);
  const rays = axes.map((move) => rayOf(field, move));
  const fresh = rays.flatMap((ray) =>
    freshLengths(field, ray, isDesperate).map((length) => along(field.leader, ray.move, length)),
  );
  const isKnown = (held: Vector) =>
    [...fresh, ...field.scores.map((score) => score.held)].some((other) => isSame(other, held));
  for (const hint of field.hints ?? []) {
    const held = along(field.leader, hint);
    if (!isKnown(held) && roomAlong(field.task, hint, field.leader) >= 1 && isAdmissible(field, hint, 1))
      fresh.unshift(held);
  }
  const across = diagonals
    .map((move) => rayOf(field, move))
    .map((ray) => ({ ...ray, scores: ray.scores.filter(({ length }) => length === 1) }));
  if (fresh.length === 0) {
    const untried = across.filter(
      ({ move, room, scores }) => scores.length === 0 && room >= 1 && isAdmissible(field, move, 1),
    );
    fresh.push(...untried.map(({ move }) => along(field.leader, move)));
  }
  const known = [...rays, ...across].flatMap(({ scores }) => {
    const beaten = scores.findIndex(({ verdict }) => verdict.outcome === "beaten");
    const open = beaten < 0 ? scores : scores.slice(0, beaten);
    const farthest = scores.findLast(({ verdict }) => verdict.plausible);
    const ends = scores.filter(
      (score, at) => at < Math.min(2, open.length) || at === open.length - 1 || score === farthest,
    );
    return beaten >= 0 && scores[beaten]!.lastAt < staleBefore ? [...ends, scores[beaten]!] : ends;
  });
  const longestWaiting = known.sort((a, b) => a.lastAt - b.lastAt).map(({ held }) => held);
  return {
    fresh: fresh.slice(0, MOST_RIVALS),
    known: longestWaiting.slice(0, Math.max(0, MOST_RIVALS - fresh.length)),
  };
}

/**
 * What to try from a new leader, given the moves that beat the old one, the winning move first: that move at twice the
 * length, the best of the others in each coordinate, and all of those at once (after Hooke and Jeeves 1961).
 */
export function hintsFrom([winning, ...others]: readonly Vector[]): Vector[] {
  const apart = [winning!];
  for (const move of others) {
    if (apart.every((taken) => taken.every((step, k) => step === 0 || move[k] === 0))) apart.push(move);
  }
  const together = apart.length > 1 ? [combination(apart, filled(apart.length, 1))] : [];
  return [scaled(winning!, 2), ...apart.slice(1), ...together];
}

/** For each held number, the least and the most among the leader and the rivals that may still be the best. */
export function rangesOf(field: Field, mayBeBest: (verdict: Verdict) => boolean): (readonly [number, number])[] {
  const { axes, diagonals } = movesOf(field.task);
  const reaches = axes.map((move) => {
    const { room, scores } = rayOf(field, move);
    const farthest = scores.findLast(({ verdict }) => mayBeBest(verdict))?.length ?? 0;
    const ruledOut = scores.find(({ length }) => length > farthest)?.length;
    const length = ruledOut
      ? ruledOut - 1
      : room < Infinity || !field.task.exactConstraints.length
        ? room
        : Number.MAX_SAFE_INTEGER;
    const allowed = length < Infinity ? admissibleLength(field, move, farthest, length) : length;
    return move.map((step) => step && step * (allowed < Number.MAX_SAFE_INTEGER ? allowed : Infinity));
  });
  const nearMisses = diagonals.filter((move) =>
    rayOf(field, move).scores.some(({ length, verdict }) => length === 1 && mayBeBest(verdict)),
  );
  return field.leader.map((value, k) => {
    const offsets = [0, ...[...reaches, ...nearMisses].map((move) => move[k]!)];
    return [value + Math.min(...offsets), value + Math.max(...offsets)];
  });
}
