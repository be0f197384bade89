import { sum } from "@monro/statistics";
import { clamped, type Region } from "../../geometry/region.ts";
import { dot, type Vector } from "../../geometry/vectors.ts";
import { placed } from "./sample-path.ts";

/** A coordinate that values alone decide, as it lies on a kink or a step. It is `offset` + `slopes` · point. */
export interface Pin {
  readonly coordinate: number;
  readonly offset: number;
  /** For a ridge across the axes: how the coordinate follows the others. Its own slope is 0. */
  readonly slopes: Vector | null;
  /** How far below and above the offset the optimum may lie; `null` where that is not known. */
  readonly reach: readonly [below: number | null, above: number | null];
  /** By how much a better offset within that reach may lower the objective. */
  readonly gain?: number;
}

export function pinAt(point: Vector, coordinate: number): Pin {
  return { coordinate, offset: point[coordinate]!, slopes: null, reach: [null, null] };
}

export function freeCoordinates(pins: readonly Pin[], dimension: number): number[] {
  return Array.from({ length: dimension }, (_, i) => i).filter((i) => !pins.some(({ coordinate }) => coordinate === i));
}

/** The point with each pinned coordinate in its place. */
export function pinned(pins: readonly Pin[], point: Vector): number[] {
  const result = [...point];
  for (const { coordinate, offset, slopes } of pins) result[coordinate] = offset + (slopes ? dot(slopes, point) : 0);
  return result;
}

/** As `pinned`, but the free coordinates give way to the region's sums and constraints. */
export function pinnedWithin(region: Region, pins: readonly Pin[], point: Vector): Vector | undefined {
  return placed(
    region,
    pinned(pins, clamped(region, point)),
    pins.map(({ coordinate }) => coordinate),
  );
}

/** The pins, with one more wherever a sum has a single free coordinate left, which the others then decide. */
export function withRemainders({ sums }: Region, pins: readonly Pin[], point: Vector): Pin[] {
  const free = freeCoordinates(pins, point.length);
  const remainders = sums.flatMap(({ coordinates }): Pin[] => {
    const left = coordinates.filter((i) => free.includes(i));
    if (left.length !== 1) return [];
    const others = pins.filter(({ coordinate }) => coordinates.includes(coordinate));
    const total = (side: 0 | 1) =>
      others.some(({ reach }) => reach[side] === null) ? null : sum(others.map(({ reach }) => reach[side]!));
    return [{ ...pinAt(point, left[0]!), reach: [total(1), total(0)] }];
  });
  return [...pins, ...remainders];
}
