import { sum } from "@monro/statistics";
import { project, scaleOf } from "../geometry/region.ts";
import { along, filled, type Vector } from "../geometry/vectors.ts";
import { noisyConstraints, positionsOf, regionOf, type Task } from "./task.ts";

/** Moves over the held part of theta, whose leading numbers are the integers. */
export interface Moves {
  /** One integer alone, or within a sum one against another. These are tried at any length. */
  readonly axes: readonly Vector[];
  /** Two integers together, for a valley or a constraint that lies across the axes. These are tried at length 1. */
  readonly diagonals: readonly Vector[];
}

export function movesOf(task: Task): Moves {
  const integers = positionsOf(task, "integer");
  const none = filled(task.coordinates.length - task.dimension, 0);
  const unit = (position: number, sign: number) => none.with(position - task.dimension, sign);
  const sumOf = (position: number) => task.sums.find(({ coordinates }) => coordinates.includes(position));
  const loose = integers.filter((position) => !sumOf(position));
  const pairs = integers.flatMap((up) => integers.filter((other) => other !== up).map((other) => [up, other] as const));
  const swaps = (within: boolean) =>
    pairs
      .filter(([a, b]) => sumOf(a) === sumOf(b) && Boolean(sumOf(a)) === within)
      .map(([a, b]) => along(unit(a, 1), unit(b, -1)));
  const together = pairs
    .filter(([a, b]) => a < b && !sumOf(a) && !sumOf(b))
    .flatMap(([a, b]) => [1, -1].map((sign) => along(unit(a, sign), unit(b, sign))));

  const isConstrained = noisyConstraints(task).length + task.exactConstraints.length > 0;
  const isFew = loose.length <= 6;
  return {
    axes: [...loose.flatMap((position) => [unit(position, 1), unit(position, -1)]), ...swaps(true)],
    diagonals: [...(isFew || isConstrained ? swaps(false) : []), ...(isFew ? together : [])],
  };
}

/** The least scale among the integers that a move changes. */
export function scaleAlong(task: Task, move: Vector, held: Vector): number {
  const scales = move.flatMap((step, k) => {
    const { start, min, max } = task.coordinates[task.dimension + k]!;
    return step === 0 ? [] : [Math.max(scaleOf(start, min, max), Math.abs(held[k]!))];
  });
  return Math.min(...scales);
}

/** How many times a move fits within the bounds. */
export function roomAlong(task: Task, move: Vector, held: Vector): number {
  const rooms = move.map((step, k) => {
    const { min, max } = task.coordinates[task.dimension + k]!;
    return step === 0 ? Infinity : Math.floor(((step > 0 ? max : min) - held[k]!) / step);
  });
  return Math.min(...rooms);
}

/** A theta with these integers that meets the exact constraints, near the given continuous point, if there is one. */
export function admissible(task: Task, point: Vector, held: Vector): Vector | undefined {
  const region = regionOf(task, held);
  const inside =
    task.dimension > 0 ? project(region, point) : region.limits.every((limit) => limit([]) <= 0) ? [] : undefined;
  return inside && [...inside, ...held];
}

const MOST_REPAIRS = 100_000;

/** An admissible theta near one that may not be. The integers walk down the violation, which costs no work. */
export function repaired(task: Task, theta: Vector): Vector | undefined {
  const point = theta.slice(0, task.dimension);
  const violation = (held: Vector) => sum(task.exactConstraints.map(({ at }) => Math.max(0, at([...point, ...held]))));
  const { axes, diagonals } = movesOf(task);
  let held = theta.slice(task.dimension);
  for (let repair = 0; repair < MOST_REPAIRS; repair++) {
    const found = admissible(task, point, held);
    if (found) return found;
    const neighbours = [...axes, ...diagonals]
      .filter((move) => roomAlong(task, move, held) >= 1)
      .map((move) => along(held, move));
    const best = neighbours.reduce((least, next) => (violation(next) < violation(least) ? next : least), held);
    if (best === held) break;
    held = best;
  }
  return undefined;
}
