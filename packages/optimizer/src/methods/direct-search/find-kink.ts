import { average, range } from "@monro/statistics";
import type { Region } from "../../geometry/region.ts";
import { scaled, type Vector } from "../../geometry/vectors.ts";
import { BATCHES, contrastOf, isAbove, roundingIn, type Series, seriesOf } from "./paired-batches.ts";
import type { Procedure } from "./procedure.ts";
import { placed, type SamplePath, sizeAt } from "./sample-path.ts";

/** A grid has so many cells on each side. The first one's are this share of the size, and span a difference's step. */
const [CELLS, CELL] = [4, 1 / 48];
/** A smooth objective bends about as much in one cell as in the others. One that bends so many times more has a kink there. */
const CONCENTRATED = 3;

/** The calls of the least test of one coordinate. */
export const KINK_TEST_POINTS = 2 * (2 * CELLS + 1) * BATCHES;

/** The largest of one quantity's second differences along a grid, and whether it stands out beyond doubt. */
function sharpestBend(all: readonly Series[], quantity: number): { isKink: boolean; k: number } {
  const bends = range(1, all.length - 2).flatMap((k) => {
    const contrast = contrastOf(all.slice(k - 1, k + 2), [1, -2, 1], quantity);
    return contrast ? [{ k, contrast, size: Math.abs(average(contrast)) }] : [];
  });
  const largest = bends.toSorted((a, b) => b.size - a.size)[0];
  if (!largest) return { isKink: false, k: CELLS };
  const others = bends.filter(({ k }) => Math.abs(k - largest.k) > 1);
  // A bend at the end of the grid may only be the steepest part of a smooth wall.
  const isInner = largest !== bends[0] && largest !== bends.at(-1);
  const usual = CONCENTRATED * Math.max(...others.map(({ size }) => size)) + roundingIn(all[CELLS]!, quantity);
  const upward = scaled(largest.contrast, Math.sign(average(largest.contrast)));
  return { isKink: others.length >= 2 && isInner && isAbove(upward, usual), k: largest.k };
}

/** The point with one coordinate at each of these places, where the region allows that. */
export function lineThrough(region: Region, point: Vector, i: number, places: Vector): (Vector | undefined)[] {
  // Where the other coordinates begin to follow a constraint, the line bends, and the objective along it has a kink.
  const straight = (one: Vector | undefined) =>
    region.sums.length > 0 || one?.every((x, j) => j === i || x === point[j]) ? one : undefined;
  return places.map((at) => straight(placed(region, point.with(i, at), [i])));
}

/** Whether the objective or a constraint has a kink on a grid around a point, and where it bends most. */
function* bendsOn(
  path: SamplePath,
  point: Vector,
  i: number,
  cell: number,
): Procedure<{ isKink: boolean; at: number }> {
  const places = range(-CELLS, 2 * CELLS + 1).map((k) => point[i]! + k * cell);
  const grid = lineThrough(path.region, point, i, places);
  const all = yield* seriesOf(path, () => grid);
  const quantities = range(0, all[CELLS]![0]?.length ?? 1).map((quantity) => sharpestBend(all, quantity));
  const { isKink, k } = quantities.find((each) => each.isKink) ?? quantities[0]!;
  return { isKink, at: places[k]! };
}

/** A kink or a step in one coordinate, and the range that holds it. */
export interface Kink {
  readonly coordinate: number;
  readonly between: readonly [low: number, high: number];
}

/**
 * The kink or step near a point along one coordinate, if there is one. It looks again with finer cells where
 * the objective bends most, since a kink stands out the more, the less else a cell holds.
 */
export function* kinkNear(path: SamplePath, point: Vector, i: number): Procedure<Kink | undefined> {
  const cell = CELL * sizeAt(path.region, point, i);
  const coarse = yield* bendsOn(path, point, i, cell);
  const fine = yield* bendsOn({ ...path, sample: path.sample + BATCHES }, point.with(i, coarse.at), i, cell / CELLS);
  const within = (at: number, width: number): Kink => ({ coordinate: i, between: [at - width, at + width] });
  return fine.isKink ? within(fine.at, cell / CELLS) : coarse.isKink ? within(coarse.at, cell) : undefined;
}
