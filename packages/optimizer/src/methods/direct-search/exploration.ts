import { evenPoint } from "../../geometry/even-points.ts";
import { project, type Region } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { placed, sizeAt } from "./sample-path.ts";

/** Where a coordinate has no bound, it is explored for so many times its size. */
const OPEN_REACH = 4;
/** Exploring stops this share of the way to a bound, where many a model is singular. */
const SHORT_OF_BOUND = 0.99;
/** The shortest move, as a share of the way to the end. Anything nearer is the local search's to find. */
const SHORTEST = 1 / 64;

/** How far a coordinate is explored on one side. Without a bound it still keeps its sign, which a model often needs. */
export function endOf(region: Region, point: Vector, i: number, side: number): number {
  const [value, size] = [point[i]!, sizeAt(region, point, i)];
  const bound = (side < 0 ? region.lower : region.upper)[i]!;
  if (Math.abs(bound - value) <= 1e6 * size) return value + SHORT_OF_BOUND * (bound - value);
  return side * value < 0 && Math.abs(value) > size / 100
    ? (1 - SHORT_OF_BOUND) * value
    : value + side * OPEN_REACH * size;
}

/**
 * Points to compare with the present one, numbered from `first` in a sequence that never repeats. By turns they move one
 * coordinate, move all of them a short or a long way, which leaves a saddle, and lie anywhere within the bounds.
 */
export function exploringPoints(region: Region, point: Vector, first: number, count: number): Vector[] {
  const dimension = point.length;
  const towards = (i: number, share: number) =>
    point[i]! + Math.abs(share) * (endOf(region, point, i, share < 0 ? -1 : 1) - point[i]!);
  const reachOf = (length: number) => SHORTEST ** (length * length);
  return Array.from({ length: count }, (_, k) => {
    const [n, kind] = [Math.floor((first + k) / 3), (first + k) % 3];
    if (kind === 0) {
      // Each side of each axis has an even sequence of its own.
      const [i, turn] = [n % dimension, Math.floor(n / dimension)];
      const share = (turn % 2 ? -1 : 1) * reachOf(evenPoint(turn >> 1, 1)[0]!);
      return placed(region, point.with(i, towards(i, share)), [i]);
    }
    const [length, ...shares] = evenPoint(n, dimension + 1) as [number, ...number[]];
    const reach = reachOf(length);
    const anywhere = (share: number, i: number) => (1 - share) * towards(i, -1) + share * towards(i, 1);
    return project(region, shares.map(kind === 1 ? (share, i) => towards(i, reach * (2 * share - 1)) : anywhere));
  }).filter((explored) => explored !== undefined);
}
