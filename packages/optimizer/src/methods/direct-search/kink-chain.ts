// Where a real parameter meets a discrete draw, as a stock meets a whole demand, the objective is a chain of slight kinks.
// Newton's method finds the minimum of the smooth curve through them, but the true one lies on a kink nearby.
import { range } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";
import { CELL, lineThrough } from "./find-kink.ts";
import type { Procedure } from "./procedure.ts";
import { outcomesAt, type SamplePath, sizeAt } from "./sample-path.ts";

/** Bisection closes in on a kink this often. A continuous draw then puts another so near in under one test in 100. */
const HALVINGS = 16;
/** A kink is tested from so many of the last cells away, so that the doubt in its place changes little. */
const STAND_OFF = 16;
/** A kink that turns the slope by less than this share of a whole cell's turn is too slight to move the answer. */
const SLIGHT = 1 / 64;
/** Once a kink has been met twice, it is measured with so many times the calls, for an error of about a fifth. */
const ENLARGED = 4;

const BISECTION_POINTS = 5 + 2 * HALVINGS;
/** The smallest probes that a test needs: those of the bisection, and four for each of the three points that follow. */
export const SPACING_POINTS = BISECTION_POINTS + 3 * 4;

/** The objective at some places on a line. It is NaN where the model fails, or the line leaves the region. */
type Line = (path: SamplePath, places: Vector) => Procedure<Vector>;

/** How much the slope turns at the middle of three values that lie `width` apart. */
function turnOf([low, middle, high]: Vector, width: number): number {
  return (low! - 2 * middle! + high!) / width;
}

/** A kink of one sample path within a cell and a half of a place, with the least turn that is not slight there. */
function* bisected(
  line: Line,
  path: SamplePath,
  near: number,
  cell: number,
): Procedure<{ at: number; least: number } | undefined> {
  let [at, width, least] = [near, cell, 0];
  let values = yield* line(
    path,
    range(-2, 5).map((k) => at + k * width),
  );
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

/**
 * How far apart the objective's kinks lie along one coordinate, if it has any near the point. A kink of a small sample is
 * the objective's own only if an independent sample has one at the very same place. The spacing is then the stretch over
 * which the mean curvature turns the slope as much as that kink does. `path` has the work of the whole test, apart from
 * that last measurement, and `cost` is that of the smallest probe.
 */
export function* kinkSpacing(path: SamplePath, point: Vector, i: number, cost: number): Procedure<number | undefined> {
  const line: Line = function* (own, places) {
    return (yield* outcomesAt(own, lineThrough(path.region, point, i, places))).map((each) => each?.[0] ?? Number.NaN);
  };
  const sampleOf = (offset: number, work: number): SamplePath => ({ ...path, sample: path.sample + offset, work });
  const few = Math.max(cost, Math.floor(path.work / 3 / BISECTION_POINTS));
  const many = Math.floor((path.work - few * BISECTION_POINTS) / 3);
  const cell = CELL * sizeAt(path.region, point, i);
  const kink = yield* bisected(line, sampleOf(0, few), point[i]!, cell);
  if (!kink) return undefined;
  const [narrow, wide] = [(STAND_OFF * cell) / 2 ** HALVINGS, 2 * cell];
  const [shared] = yield* turnsAt(line, sampleOf(1, many), kink.at, [narrow]);
  if (!(shared! > kink.least)) return undefined;
  const [own, doubled, whole] = yield* turnsAt(line, sampleOf(2, ENLARGED * many), kink.at, [narrow, 2 * narrow, wide]);
  // From twice as far a kink turns the slope the same, a smooth curve twice as much and a step half as much.
  const isKink = own! > kink.least && Math.abs(doubled! / own! - 1) < 1 / 4;
  return isKink ? wide * (whole! > own! ? own! / whole! : 1) : undefined;
}
