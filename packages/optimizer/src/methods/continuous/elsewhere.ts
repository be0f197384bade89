// The steps that look for a better point than the answer, near or far.
import { clamp, type Vector } from "../../geometry/vectors.ts";
import { exploringPoints } from "../direct-search/exploration.ts";
import { type Effort, neighbouringMinima, searchLine } from "../direct-search/line-search.ts";
import { type Procedure, together } from "../direct-search/procedure.ts";
import {
  byMerit,
  placed,
  roundest,
  type SamplePath,
  sizeAt,
  type Trial,
  trialsAt,
} from "../direct-search/sample-path.ts";
import { simplexSearch } from "../direct-search/simplex.ts";
import { contest, MOST_RIVALS } from "./contest.ts";
import { type Change, newPoint } from "./state.ts";
import { pathOf, type StepContext } from "./step-context.ts";

/** Points that differ by less than this share of each coordinate's size lie in the same hollow, unless a step parts them. */
const SAME_HOLLOW = 1 / 16;

function isApart({ region }: StepContext, one: Vector, other: Vector, share: number): boolean {
  return one.some((value, i) => Math.abs(value - other[i]!) > share * sizeAt(region, one, i));
}

/** Values at the best points so far and at points all over the region, the best first. */
function* explore(context: StepContext, work: number, count: number): Procedure<Trial[]> {
  const { region, point, incumbent, state } = context;
  const points = [point, incumbent, state.anchor ?? point, ...exploringPoints(region, point, state.explored, count)];
  return (yield* trialsAt(pathOf(context, work / points.length), points)).sort(byMerit);
}

/** A cheap check that values agree with the slopes. Where they do not, Newton's method starts anew from a better point. */
export function* look(context: StepContext): Procedure<Change> {
  const { point, work, costs, state, halfWidths } = context;
  const count = Math.floor(clamp((2 / 3) * (work / costs.values), 3, 24 + 12 * Math.min(point.length, 6)));
  const trials = yield* explore(context, (2 / 3) * work, count);
  const explored = state.explored + count;
  // Within its own interval the answer is expected to lose to some points.
  const isBeyond = (other: Vector) =>
    other.some((value, i) => Math.abs(value - point[i]!) > 2 * (halfWidths?.[i] ?? 0));
  const here = trials.find((trial) => trial.point === point)!;
  const best = trials.find((trial) => byMerit(trial, here) < 0 && isBeyond(trial.point));
  if (!best) return { explored };
  const { winner, isExact } = yield* contest(context, [best.point], work / 3);
  if (!winner) return { explored };
  const isRough = state.isRough || halfWidths !== undefined;
  return { explored, isExact, isRough, ...(state.pins.length > 0 ? newPoint(winner) : { point: winner }) };
}

/** The simplex search runs so many points for each coordinate. */
const SIMPLEX_POINTS = 40;
/** Beyond so many coordinates it gains little, and is left out. */
export const MOST_SIMPLEX = 8;
/** The points that closing in on one minimum takes, about. */
const CLOSING_POINTS = 24;

/** A minimum of a sample path: line searches along each axis in turn, then a simplex search for any ridge, then both again. */
function* minimum(path: SamplePath, start: Vector, effort: Effort): Procedure<Vector> {
  let point = start;
  function* sweep(points: number): Procedure<void> {
    for (const coordinate of point.keys()) {
      const [best] = yield* searchLine({ path, base: point, coordinate, kept: [] }, { ...effort, points, minima: 1 });
      if (best?.outcome) point = best.point;
    }
  }
  yield* sweep(effort.points);
  if (point.length > MOST_SIMPLEX) return point;
  const steps = point.map((_, i) => SAME_HOLLOW * sizeAt(path.region, point, i));
  point = (yield* simplexSearch(path, point, steps, SIMPLEX_POINTS * point.length)).point;
  yield* sweep(0);
  return point;
}

/** The points that `descend` runs with this effort, about. */
function pointsOf(dimension: number, { points, minima }: Effort): number {
  const sweeps = points + CLOSING_POINTS + (dimension > MOST_SIMPLEX ? 0 : SIMPLEX_POINTS + CLOSING_POINTS);
  return dimension === 1 ? points + minima * CLOSING_POINTS : 2 * dimension * sweeps;
}

const EFFORTS: readonly Effort[] = [
  { points: 96, minima: 4, tolerance: 1e-9 },
  { points: 32, minima: 2, tolerance: 1e-7 },
  { points: 8, minima: 1, tolerance: 1e-4 },
];
/** With noise, each point gets so many smallest probes at least, and so many more before the effort grows. */
const [LEAST_CALLS, AMPLE_CALLS] = [8, 64];

/** The least work of `descend`. */
export function leastDescent(dimension: number, isNoiseless: boolean, cost: number): number {
  return isNoiseless ? 0 : LEAST_CALLS * cost * pointsOf(dimension, EFFORTS.at(-1)!);
}

/** The least work with which it scans each axis from end to end. */
export function leastScan(dimension: number, cost: number): number {
  return AMPLE_CALLS * cost * pointsOf(dimension, EFFORTS.at(-2)!);
}

/** The minima of a sample path along the axes through the point, and the teeth beside its pins. */
function* minimaOnAxes(context: StepContext, path: SamplePath, effort: Effort): Procedure<Vector[]> {
  const { point, state, isTrusted } = context;
  const dimension = point.length;
  const pinnedOnes = state.pins.map(({ coordinate }) => coordinate);
  const lineOf = (coordinate: number) => ({
    path,
    base: point,
    coordinate,
    kept: pinnedOnes.filter((i) => i !== coordinate),
  });
  const hasAxes = isTrusted && state.pinning === "bracketed";
  const steps =
    state.isExact || (hasAxes && effort !== EFFORTS.at(-1)) ? state.pins.filter(({ slopes }) => !slopes) : [];
  const isSought = (i: number) => dimension === 1 || pinnedOnes.includes(i);
  const axes = [...point.keys()].filter(
    (i) => dimension === 1 || (hasAxes && (isSought(i) || dimension <= MOST_SIMPLEX)),
  );
  const minima = yield* together([
    ...axes.map((i) => searchLine(lineOf(i), isSought(i) ? effort : { ...effort, minima: 1 })),
    ...steps.map(({ coordinate, reach }) =>
      neighbouringMinima(
        lineOf(coordinate),
        reach.map((length) => length ?? 0),
        effort.tolerance,
      ),
    ),
  ]);
  // Along a smooth axis Newton's method knows the answer's own hollow better than one sample does.
  return minima.flatMap((marks, k) =>
    marks
      .filter(
        (mark) =>
          mark.outcome && (k >= axes.length || isSought(axes[k]!) || isApart(context, point, mark.point, SAME_HOLLOW)),
      )
      .map((mark) => mark.point),
  );
}

/**
 * Retrospective optimisation: it minimises one sample path by direct search, from the answer and from the best place
 * elsewhere, and lets the minima challenge the answer on fresh numbers.
 */
export function* descend(context: StepContext): Procedure<Change> {
  const { point, work, costs, state, isTrusted } = context;
  const dimension = point.length;
  const ample = (state.isExact ? 1 : AMPLE_CALLS) * costs.values;
  const effort = EFFORTS.find((each) => work >= ample * pointsOf(dimension, each)) ?? EFFORTS.at(-1)!;
  const path = pathOf(context, state.isExact ? 0 : (0.7 * work) / pointsOf(dimension, effort));
  const found = yield* minimaOnAxes(context, path, effort);
  let { explored } = state;
  if (dimension > 1) {
    const count = effort.points * Math.min(dimension, 4);
    const trials = yield* explore(context, path.work * (count + 2), count);
    explored += count;
    if (!isTrusted || trials[0]!.point !== point) found.push(yield* minimum(path, trials[0]!.point, effort));
    const elsewhere = trials.find(
      (trial) =>
        trial.outcome && [point, ...found].every((near) => isApart(context, near, trial.point, 4 * SAME_HOLLOW)),
    );
    if (elsewhere && effort !== EFFORTS.at(-1)) found.push(yield* minimum(path, elsewhere.point, effort));
  }

  // An answer that cannot be trusted gives way to the best minimum, and must win its place back.
  const ranked = (yield* trialsAt(path, found)).sort(byMerit).map((trial) => trial.point);
  const leader = (isTrusted ? undefined : ranked[0]) ?? point;
  // A small sample's minimum may lie well off a kink that larger ones have shown.
  const kinks = state.suspects.flatMap(({ coordinate, between }) => {
    const kink = placed(context.region, point.with(coordinate, roundest(...between)), [coordinate]);
    return kink ? [kink] : [];
  });
  const field = [...kinks, ...state.rivals, ...ranked, point, state.anchor ?? point];
  const challengers = field.filter((one, k) =>
    [leader, ...field.slice(0, k)].every((other) => isApart(context, other, one, 1e-7)),
  );
  const { winner, open, isExact } = yield* contest(
    { ...context, point: leader },
    challengers,
    state.isExact ? 0 : 0.3 * work,
  );
  const best = winner ?? leader;
  const isRival = (other: Vector) =>
    isApart(context, best, other, SAME_HOLLOW) ||
    (best === point ? state.pins.filter(({ slopes }) => !slopes) : []).some(
      ({ coordinate: i, reach: [below, above] }) =>
        other[i]! < best[i]! - (below ?? Infinity) || other[i]! > best[i]! + (above ?? Infinity),
    );
  const change = {
    explored,
    isExact,
    kinks: state.kinks + Number(context.isKinked),
    hasSwung: state.hasSwung || context.swings,
    rivals: open.filter(isRival).slice(0, MOST_RIVALS),
  };
  const fruitless = isApart(context, best, point, SAME_HOLLOW)
    ? 0
    : state.fruitless + Number(isExact || effort !== EFFORTS.at(-1));
  const isSettled = best === point && (state.pins.length > 0 || change.kinks === 0);
  return { ...change, fruitless, ...(isSettled ? { anchor: null } : newPoint(best)) };
}
