import { range } from "@monro/statistics";
import { admissible, following, repaired, withValues } from "../../driver/lattice.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { type Ground, within } from "./ground.ts";

/** Up to so many whole numbers, a move that breaks a constraint is tried with each of the others giving way. */
const FEW = 6;
/** Among more, so many coordinates get a second partner. Under a sum, the surrogate could not be fitted without. */
const WITH_SECOND_PARTNER = 3;
/** All pairs of moves are tried while they number at most this, and otherwise those of neighbouring coordinates. */
const MOST_PAIRS = 400;
/** Up to so many combinations of choices are all compared, each with its own inner search. */
const MOST_COMBINATIONS = 32;

/** The admissible points at which the kth free coordinate has a value, and the others have moved only as they must. */
export function axisPoints(ground: Ground, from: Vector, k: number, value: number): Vector[] {
  const { task, free, movesChoices, inner } = ground;
  const moved = from.with(free[k]!, value);
  const direct = movesChoices ? repaired(inner.task, moved) : admissible(task, moved);
  if (direct || movesChoices) return direct ? [direct] : [];
  // The largest has the most to give, and is the least changed by it.
  const partners = free.toSpliced(k, 1).sort((a, b) => Math.abs(from[b]!) - Math.abs(from[a]!));
  const count = free.length <= FEW ? partners.length : k < WITH_SECOND_PARTNER ? 2 : 1;
  return range(0, count)
    .map((first) => following(task, moved, [...partners.slice(first), ...partners.slice(0, first)]))
    .filter((theta) => theta !== undefined);
}

/** The admissible point, if any, that is nearest to adding these steps to the free coordinates. */
export function stepped(ground: Ground, from: Vector, steps: Vector): Vector[] {
  const { task, free } = ground;
  const values = free.map((position, k) => within(ground, position, from[position]! + steps[k]!));
  const theta = following(task, withValues(from, free, values), free);
  return theta ? [theta] : [];
}

/** The steps in the free coordinates from one point to another. */
export function stepsBetween({ free }: Ground, from: Vector, to: Vector): number[] {
  return free.map((position) => to[position]! - from[position]!);
}

/** The other choices of the kth free coordinate, or its whole values a stride either way. */
export function valuesBeside(ground: Ground, from: Vector, k: number, stride: number): number[] {
  const position = ground.free[k]!;
  const [{ choices }, own] = [ground.task.coordinates[position]!, from[position]!];
  const values = choices ? range(0, choices.length) : [own + stride, own - stride];
  return values.map((value) => within(ground, position, value)).filter((value) => value !== own);
}

/** Moves of two coordinates at once, and of all together, for a valley or a constraint that lies across the axes. */
export function jointPoints(ground: Ground, from: Vector): Vector[] {
  const { task, free, movesChoices } = ground;
  const singles = free.flatMap((_, k) => valuesBeside(ground, from, k, 1).map((value) => ({ k, value })));
  const all = singles.flatMap((a) => singles.filter((b) => b.k > a.k).map((b) => [a, b] as const));
  const pairs = all.length <= MOST_PAIRS ? all : all.filter(([a, b]) => b.k === a.k + 1).slice(0, MOST_PAIRS);
  const points = pairs.map(([a, b]) => admissible(task, from.with(free[a.k]!, a.value).with(free[b.k]!, b.value)));
  const together = movesChoices
    ? []
    : [-1, 1].flatMap((step) =>
        stepped(
          ground,
          from,
          free.map(() => step),
        ),
      );
  return [...points.filter((theta) => theta !== undefined), ...together];
}

/** The number of values that the free coordinates can take together. */
export function boxSize({ task, free }: Ground): number {
  return free.reduce(
    (size, position) => size * (task.coordinates[position]!.max - task.coordinates[position]!.min + 1),
    1,
  );
}

export function isEnumerable(ground: Ground): boolean {
  return ground.movesChoices && boxSize(ground) <= MOST_COMBINATIONS;
}

/** Every admissible point within the bounds, with the inner coordinates moved only as they must. */
export function boxPoints({ task, free, inner }: Ground, from: Vector): Vector[] {
  let points = [from];
  for (const position of free) {
    const { min, max } = task.coordinates[position]!;
    points = points.flatMap((theta) => range(min, max - min + 1).map((value) => theta.with(position, value)));
  }
  return points.map((theta) => repaired(inner.task, theta)).filter((theta) => theta !== undefined);
}
