// Where a real parameter meets a discrete draw, as a stock meets a whole demand, the objective is a chain of slight kinks.
// Newton's method finds the minimum of the smooth curve through them, but the true one lies on a kink nearby.
import { range } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";
import { type Kink, lineThrough } from "./find-kink.ts";
import type { Procedure } from "./procedure.ts";
import { outcomesAt, type SamplePath, sizeAt } from "./sample-path.ts";

/** A window is four cells of this share of the size. It then holds a whole number wherever those are too close to stand out. */
const CELL = 1 / 64;
/** The middles of two windows that do not overlap, in cells from the point: around it, or on the side that has room. */
const WINDOWS = [
  [-2, 2],
  [-2, -6],
  [2, 6],
] as const;
/** Bisection closes in on a kink this often. A continuous draw then puts another so near in under one test in 100. */
const HALVINGS = 16;
/** A kink is tested from so many of the last cells away, so that the doubt in its place changes little. */
const STAND_OFF = 16;
/** A kink that turns the slope by less than this share of a whole cell's turn is too slight to move the answer. */
const SLIGHT = 1 / 64;
/** The second kink is sought and measured with so many times the calls, for an error of about a fifth. */
const ENLARGED = 4;

const BISECTION_POINTS = 5 + 2 * HALVINGS;
/** The smallest probes that a test needs: those of the bisection, and four for each of the three points that follow. */
export const CHAIN_TEST_POINTS = BISECTION_POINTS + 3 * 4;

/** The objective at some places on a line. It is NaN where the model fails, or the line leaves the region. */
type Line = (path: SamplePath, places: Vector) => Procedure<Vector>;

/** How much the slope turns at the middle of three values that lie `width` apart. */
function turnOf([low, middle, high]: Vector, width: number): number {
  return (low! - 2 * middle! + high!) / width;
}

/** A kink of one sample path within two cells of a place, with the least turn that is not slight there. */
function* bisected(
  line: Line,
  path: SamplePath,
  near: number,
  cell: number,
): Procedure<{ at: number; least: number } | undefined> {
  let [at, width, least] = [near, cell, 0];
  const grid = range(-2, 5).map((k) => at + k * width);
  let values = yield* line(path, grid);
  for (let halving = 0; halving < HALVINGS; halving++) {
    const turns = range(0, 3).map((k) => turnOf(values.slice(k), width));
    const turn = Math.max(...turns);
    least ||= SLIGHT * turn;
    if (!(turn > Math.abs(least))) return undefined;
    const k = turns.indexOf(turn);
    [at, width] = [at + (k - 1) * width, width / 2];
    const [below, above] = yield* line(path, [at - width, at + width]);
    values = [values[k]!, below!, values[k + 1]!, above!, values[k + 2]!];
  }
  return { at, least };
}

/** How much the slope turns at a place, as seen from each of these widths. */
function* turnsAt(line: Line, path: SamplePath, at: number, widths: Vector): Procedure<Vector> {
  const [middle, ...ends] = yield* line(path, [at, ...widths.flatMap((width) => [at - width, at + width])]);
  return widths.map((width, k) => turnOf([ends[2 * k]!, middle!, ends[2 * k + 1]!], width));
}

/** What lies along a coordinate: kinks with their spacing, or steps, of which it gives one. */
type Chain = { readonly spacing: number } | Kink;

/**
 * The chain of kinks or steps along one coordinate near the point, if there is one. A kink of a small sample is the
 * objective's own only if an independent sample has one at the very same place, and two such make a chain. Its spacing is
 * the stretch over which the mean curvature turns the slope as much as one kink does. `path` has the work for the first
 * kink, and `cost` is that of the smallest probe.
 */
export function* chainNear(path: SamplePath, point: Vector, i: number, cost: number): Procedure<Chain | undefined> {
  const pointsAt = (places: Vector) => lineThrough(path.region, point, i, places);
  const line: Line = function* (own, places) {
    return (yield* outcomesAt(own, pointsAt(places))).map((outcome) => outcome?.[0] ?? Number.NaN);
  };
  const sampleOf = (offset: number, work: number): SamplePath => ({ ...path, sample: path.sample + offset, work });
  const few = Math.max(cost, Math.floor(path.work / 2 / BISECTION_POINTS));
  const many = Math.floor((path.work - few * BISECTION_POINTS) / 3);
  const cell = CELL * sizeAt(path.region, point, i);
  const [narrow, wide] = [(STAND_OFF * cell) / 2 ** HALVINGS, 2 * cell];
  const windows = WINDOWS.map((middles) => middles.map((k) => point[i]! + k * cell)).find(([first, second]) =>
    pointsAt([first!, second! - 2 * wide, second! + 2 * wide]).every(Boolean),
  );

  const first = windows && (yield* bisected(line, sampleOf(0, few), windows[0]!, cell));
  if (!first) return undefined;
  const [shared] = yield* turnsAt(line, sampleOf(1, many), first.at, [narrow]);
  if (!(shared! > first.least)) return undefined;

  const second = yield* bisected(line, sampleOf(2, ENLARGED * few), windows[1]!, cell);
  if (!second) return undefined;
  const widths = [narrow, 2 * narrow, 4 * narrow, wide];
  const [own, twice, fourfold, whole] = yield* turnsAt(line, sampleOf(3, ENLARGED * many), second.at, widths);
  if (!(own! > second.least)) return undefined;
  // From twice as far a kink turns the slope the same, a smooth curve twice as much and a step half as much. The noise of
  // rounded costs keeps to no such rule.
  const isLike = (ratio: number): boolean =>
    [twice! / own!, fourfold! / twice!].every((each) => Math.abs(each / ratio - 1) < 2 / STAND_OFF);
  if (isLike(1)) return { spacing: wide * (whole! > own! ? own! / whole! : 1) };
  return isLike(1 / 2) ? { coordinate: i, between: [first.at - narrow, first.at + narrow] } : undefined;
}
