import type { Row } from "./quadratic-program.ts";
import { clamp, type Vector } from "./vectors.ts";

/** A row that names the coordinates that it holds, with one item of `normal` for each. */
export interface SparseRow extends Row {
  readonly coordinates: readonly number[];
}

/** A box, with the weights of a diagonal metric. */
export interface WeightedBox {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly weights: Vector;
}

/** Rows that share no coordinate need one pass. Those that do converge geometrically, and are given up after these. */
const MOST_PASSES = 200;
const ROUNDING = 1e-13;

/**
 * The multiplier, from `least` up, at which a row holds as an equation. The excess falls piecewise linearly as the
 * multiplier grows, so Newton's method within a bracket ends in a few turns.
 */
function multiplierOf(row: SparseRow, free: Vector, { lower, upper, weights }: WeightedBox, least: number): number {
  let [low, high, multiplier] = [least, Infinity, 0];
  for (let turn = 0; turn < MOST_PASSES; turn++) {
    let [excess, size, slope, steepest] = [-row.limit, Math.abs(row.limit), 0, 0];
    for (let k = 0; k < row.coordinates.length; k++) {
      const i = row.coordinates[k]!;
      const normal = row.normal[k]!;
      const wish = free[i]! - multiplier * weights[i]! * normal;
      const value = clamp(wish, lower[i]!, upper[i]!);
      excess += normal * value;
      size += Math.abs(normal * value);
      steepest += weights[i]! * normal * normal;
      if (value === wish) slope += weights[i]! * normal * normal;
    }
    if (Math.abs(excess) <= ROUNDING * size || (excess < 0 && multiplier === least) || steepest === 0) break;
    if (excess > 0) low = multiplier;
    else high = multiplier;
    const next = multiplier + (slope > 0 ? excess / slope : (2 ** turn * excess) / steepest);
    multiplier = next > low && next < high ? next : (low + high) / 2;
  }
  return multiplier;
}

/**
 * The point of a box nearest to a target that meets some rows, by ascent on one multiplier at a time (Hildreth 1957).
 * A pass costs as much as the rows have terms, however many bounds bind. The caller checks that the rows were met.
 */
export function nearestInBox(target: Vector, box: WeightedBox, rows: readonly SparseRow[]): number[] {
  const free = target.slice();
  const multipliers = rows.map(() => 0);
  const push = ({ coordinates, normal }: SparseRow, by: number): void => {
    for (const [k, i] of coordinates.entries()) free[i]! -= by * box.weights[i]! * normal[k]!;
  };
  for (let pass = 0, hasMoved = true; hasMoved && pass < MOST_PASSES; pass++) {
    hasMoved = false;
    for (const [at, row] of rows.entries()) {
      const least = row.equality ? -Infinity : -multipliers[at]!;
      const change = multiplierOf(row, free, box, least);
      hasMoved ||= Math.abs(change) > ROUNDING * Math.abs(multipliers[at]!);
      multipliers[at]! += change;
      push(row, change);
    }
  }
  return free.map((value, i) => clamp(value, box.lower[i]!, box.upper[i]!));
}
