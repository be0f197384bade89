import { dot, filled, type Vector } from "../../geometry/vectors.ts";
import { closeIn, marksAt } from "./line-search.ts";
import type { Pin } from "./pins.ts";
import { type Procedure, together } from "./procedure.ts";
import { byMerit, roundest, type SamplePath, sizeAt } from "./sample-path.ts";

/** The ridge is located where each other coordinate has moved by this share of its size, and sought within 16 times that. */
const STRIDE = 1 / 64;
/** Its place is found to this share of the size, and must repeat to 100 times that. */
const TOLERANCE = 1e-9;

/** The points that `ridgeThrough` runs for each place that it finds, about. */
export const RIDGE_POINTS = 50;

/**
 * The plane on which one coordinate is best for any value of the others, if there is one that is the same in every
 * sample. That is so at a kink or a step such as `a + b >= 120`, and never at a smooth minimum with noise.
 */
export function* ridgeThrough(
  path: SamplePath,
  point: Vector,
  coordinate: number,
  others: readonly number[],
): Procedure<Pin | undefined> {
  const size = sizeAt(path.region, point, coordinate);
  function* placeFor(base: Vector, sample: number): Procedure<number> {
    const line = { path: { ...path, sample }, base, coordinate, kept: others };
    const marks = yield* marksAt(
      line,
      [-16, -2, 0, 2, 16].map((strides) => point[coordinate]! + strides * STRIDE * size),
    );
    return (yield* closeIn(line, marks, marks.indexOf(marks.toSorted(byMerit)[0]!), TOLERANCE * size)).at;
  }
  const error = 100 * TOLERANCE * size;
  const [here, again] = (yield* together([placeFor(point, path.sample), placeFor(point, path.sample + 1)])) as [
    number,
    number,
  ];
  if (Math.abs(here - again) > error) return undefined;

  const slopes = filled(point.length, 0);
  for (const i of others) {
    const stride = STRIDE * sizeAt(path.region, point, i);
    const moved = [-stride, stride].map((move) => placeFor(point.with(i, point[i]! + move), path.sample));
    const [before, after] = (yield* together(moved)) as [number, number];
    if (Math.abs(before + after - 2 * here) > error) return undefined;
    slopes[i] = roundest((after - before - error / 10) / (2 * stride), (after - before + error / 10) / (2 * stride));
  }
  const offset = here - dot(slopes, point);
  return slopes.some(Boolean)
    ? { coordinate, offset: roundest(offset - error / 10, offset + error / 10), slopes, reach: [null, null] }
    : undefined;
}
