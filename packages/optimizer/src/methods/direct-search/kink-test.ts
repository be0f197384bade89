import { range } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";
import { BATCHES, contrastOf, Judge, seriesOf } from "./paired-batches.ts";
import type { Procedure } from "./procedure.ts";
import { placed, type SamplePath, sizeAt } from "./sample-path.ts";

/** The grid has so many cells on each side, each this share of the coordinate's size: about as wide as a difference's step. */
const [CELLS, CELL] = [5, 1 / 64];
/** A smooth objective bends about as much in one cell as in the others. One that bends so many times more has a kink there. */
const CONCENTRATED = 4;

/** The calls of the least test of one coordinate. */
export const KINK_TEST_POINTS = (2 * CELLS + 1) * BATCHES;

/** Whether the objective has a kink or a step near a point, along one coordinate. */
export function* hasKinkNear(path: SamplePath, point: Vector, i: number): Procedure<boolean> {
  const cell = CELL * sizeAt(path.region, point, i);
  const grid = range(-CELLS, 2 * CELLS + 1).map((k) => placed(path.region, point.with(i, point[i]! + k * cell), [i]));
  // Where the other coordinates begin to follow a constraint, the line bends, and the objective along it has a kink.
  const isStraight = (one: Vector | undefined) =>
    path.region.sums.length > 0 || one?.every((x, j) => j === i || x === point[j]);
  const all = yield* seriesOf(path, () => grid.map((one) => (isStraight(one) ? one : undefined)));
  const judge = new Judge(all[CELLS]!, path.work);
  const bends = range(1, all.length - 2)
    .map((k) => contrastOf(all.slice(k - 1, k + 2), [1, -2, 1]))
    .filter((bend) => bend !== undefined);
  const sizeOf = (bend: Vector) => Math.abs(bend.reduce((sum, x) => sum + x)) / BATCHES;
  return range(1, Math.max(0, bends.length - 2)).some((k) => {
    const others = bends.filter((_, other) => Math.abs(other - k) > 1).map(sizeOf);
    return others.length >= 2 && judge.isPositive(bends[k]!.map((x) => x - CONCENTRATED * Math.max(...others)));
  });
}
