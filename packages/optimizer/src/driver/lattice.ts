import { range, sum } from "@monro/statistics";
import { optionOf, solveProgram } from "../geometry/integer-program.ts";
import { project } from "../geometry/region.ts";
import { clamp, minus, type Vector } from "../geometry/vectors.ts";
import { positionsOf, regionOf, type Task } from "./task.ts";

/** The constraints on parameters at a theta, each to be at most 0. A sum of integers gives two. */
export function exactRows({ exactConstraints, sums, dimension }: Task, theta: Vector): number[] {
  const surpluses = sums
    .filter(({ coordinates }) => coordinates[0]! >= dimension)
    .map(({ coordinates, total }) => sum(coordinates.map((position) => theta[position]!)) - total);
  return [...exactConstraints.map(({ at }) => at(theta)), ...surpluses.flatMap((surplus) => [surplus, -surplus])];
}

/** A theta with the same integers that meets the constraints on parameters, with its reals moved if need be. */
export function admissible(task: Task, theta: Vector): Vector | undefined {
  const rows = exactRows(task, theta);
  if (task.dimension === 0) return rows.every((row) => row <= 0) ? theta : undefined;
  if (rows.slice(task.exactConstraints.length).some((surplus) => surplus > 0)) return undefined;
  const held = theta.slice(task.dimension);
  const reals = project(regionOf(task, held), theta.slice(0, task.dimension));
  return reals && [...reals, ...held];
}

/** Newton's method needs few steps on one integer, and a constraint that takes more is left to the next partner. */
const NEWTON_STEPS = 6;

/** Moves one integer as far as it takes to meet a row, or to its bound. */
function eased(task: Task, theta: Vector, row: number, partner: number): Vector {
  const { min, max } = task.coordinates[partner]!;
  const at = (value: number) => {
    const moved = theta.with(partner, value);
    return task.exactConstraints[row]?.at(moved) ?? exactRows(task, moved)[row]!;
  };
  let value = theta[partner]!;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const excess = at(value);
    const drops = [-1, 1].map((side) => (value + side >= min && value + side <= max ? excess - at(value + side) : 0));
    const drop = Math.max(...drops);
    if (!(excess > 0 && drop > 0)) break;
    value = clamp(value + (drop === drops[0] ? -1 : 1) * (Math.ceil(excess / drop - 1e-9) || 1), min, max);
  }
  return theta.with(partner, value);
}

/**
 * Follows the constraints that a move has broken: each partner in turn gives way as far as it must, or can. That keeps a
 * sum or a capacity at any stride, and pushes a chain such as a ≤ b ≤ c along.
 */
export function following(task: Task, moved: Vector, partners: readonly number[]): Vector | undefined {
  let theta = moved;
  const unused = new Set(partners);
  for (;;) {
    const found = admissible(task, theta);
    const broken = found ? -1 : exactRows(task, theta).findIndex((row) => row > 0);
    if (broken < 0) return found;
    const before = theta;
    for (const partner of unused) {
      theta = eased(task, before, broken, partner);
      if (theta[partner] !== before[partner] && unused.delete(partner)) break;
    }
    if (theta.every((value, position) => value === before[position])) return undefined;
  }
}

/** The values that a repair tries for an integer: any choice, every near number, and far ones at doubling distances. */
function valuesAround(task: Task, theta: Vector, position: number): number[] {
  const { min, max, choices } = task.coordinates[position]!;
  const lengths = choices ? range(0, choices.length) : [...range(0, 16), ...range(4, 20).map((power) => 2 ** power)];
  return [
    ...new Set(lengths.flatMap((length) => [-length, length].map((step) => clamp(theta[position]! + step, min, max)))),
  ];
}

/** Each pass takes the constraints to be separable around its own start. They cost no work, so it can be patient. */
const [REPAIR_PASSES, REPAIR_PATIENCE] = [12, 300];

/** An admissible theta near one that may not be, which moves only these integers; `undefined` where none is found. */
export function repaired(task: Task, start: Vector, movable = positionsOf(task, "integer")): Vector | undefined {
  const ordered = movable.filter((position) => !task.coordinates[position]!.choices);
  const seen = new Set<string>();
  let theta = start;
  for (let pass = 0; pass < REPAIR_PASSES; pass++) {
    const found = following(task, theta, ordered);
    if (found || movable.length === 0) return found;
    const [from, rows] = [theta, exactRows(task, theta)];
    seen.add(String(movable.map((position) => from[position])));
    const menus = movable.map((position) =>
      valuesAround(task, from, position)
        .map((value) =>
          optionOf(value, Math.abs(value - from[position]!), minus(exactRows(task, from.with(position, value)), rows)),
        )
        .filter(({ value, loads }) => value === from[position] || loads.every(Number.isFinite)),
    );
    const picked = solveProgram({ menus, limits: rows.map((row) => -row) }, REPAIR_PATIENCE, (values) =>
      seen.has(String(values)),
    );
    if (!picked) return undefined;
    theta = withValues(from, movable, picked.values);
  }
  return following(task, theta, ordered);
}

/** Theta with other values at some positions. */
export function withValues(theta: Vector, positions: readonly number[], values: Vector): number[] {
  const result = [...theta];
  for (const [k, position] of positions.entries()) result[position] = values[k]!;
  return result;
}
