// The steps that look for a better point than the answer, near or far.
import { range } from "@monro/statistics";
import { isSamePoint } from "../../driver/incumbent.ts";
import { clamp, type Vector } from "../../geometry/vectors.ts";
import { exploringPoints } from "../direct-search/exploration.ts";
import { type Effort, neighbouringMinima, searchLine } from "../direct-search/line-search.ts";
import {
  BATCHES,
  hasStillConstraint,
  isExact,
  Judge,
  noiseOf,
  pooledSeries,
  seriesOf,
} from "../direct-search/paired-batches.ts";
import { type Procedure, together } from "../direct-search/procedure.ts";
import {
  byMerit,
  outcomesAt,
  placed,
  roundest,
  type SamplePath,
  sizeAt,
  type Trial,
  trialsAt,
} from "../direct-search/sample-path.ts";
import { simplexSearch } from "../direct-search/simplex.ts";
import { type Change, newPoint } from "./state.ts";
import { pathOf, type StepContext } from "./step-context.ts";

/** A point takes the lead only once it has won with this share of all the work so far, lest a rare cost be missed. */
const CONFIRMING_SHARE = 1 / 8;
/** Points that differ by less than this share of each coordinate's size lie in the same hollow, unless a step parts them. */
const SAME_HOLLOW = 1 / 16;
/** The spread of 8 batches falls short of the truth by this factor once in 10,000 times, and differences add a little. */
const UNTYPICAL = 5;
/** By the rule of three, an event that so many calls have not met has a chance below 1%. */
const FEWEST_UNSEEN = 300;
/** As many as one line yields minima, and a few from earlier searches. More would each get too little work. */
const MOST_RIVALS = 8;

interface Contest {
  /** The challenger that proved better than the point, if any. */
  readonly winner: Vector | undefined;
  /** The others, the point too, that were not ruled out, the best first. */
  readonly open: readonly Vector[];
  readonly isExact: boolean;
}

/** A model may be free of noise in one region alone, as where a deadline is always missed. */
function* isExactElsewhere(context: StepContext): Procedure<boolean> {
  const points = [context.incumbent, ...exploringPoints(context.region, context.point, 0, BATCHES)];
  const [once, again] = yield* together([1, 2].map((offset) => outcomesAt(pathOf(context, 0, offset), points)));
  return once!.every((outcome, k) => outcome === null || isExact([outcome, again![k]!]));
}

/** Successive elimination: the samples grow for as long as some challenger looks better than the point. */
function* contest(context: StepContext, challengers: readonly Vector[], work: number): Procedure<Contest> {
  const { point, spent } = context;
  let field = [point, ...challengers];
  for (let round = 0, each = Math.max(work / field.length, BATCHES * context.costs.values); ; round++, each *= 4) {
    const isLast = each >= CONFIRMING_SHARE * spent;
    const path = pathOf(context, Math.min(each, CONFIRMING_SHARE * spent) / BATCHES, 64 + BATCHES * round);
    const all = yield* seriesOf(path, () => field);
    const judge = new Judge(all[0]!, path.work);
    // A constraint on a chance looks free of noise until its event has come up.
    const isAmple = context.state.isExact || BATCHES * path.work >= FEWEST_UNSEEN;
    const seemsExact = context.noise === 0 && all.every(isExact) && (isAmple || !all.some(hasStillConstraint));
    const exact = seemsExact && (yield* isExactElsewhere(context));
    const ahead = range(1, field.length - 1).filter((k) => judge.best(all, [0, k]) === k);
    const isEnd = isLast || exact || ahead.length === 0;
    // A sample that shows far less noise than the large batches did has missed whatever rare cost makes that noise.
    // Where a constraint binds, that noise is mostly the constraint's, and says nothing of the objective.
    const isTypical = context.control !== undefined || noiseOf(all[0]!, path.work) >= context.noise / UNTYPICAL;
    const isSeen = (k: number) => isAmple || !hasStillConstraint(all[k]!);
    const proven = isEnd && isTypical ? ahead.filter((k) => isSeen(k) && judge.isBetter(all[k]!, all[0]!)) : [];
    const best = proven.length > 0 ? judge.best(all, proven) : 0;
    const others = [...field.keys()].filter((k) => k !== best && !judge.isWorse(all[k]!, all[best]!));
    const open = others.sort((a, b) => judge.excess(all[a]!, all[b]!)).map((k) => field[k]!);
    if (isEnd) return { winner: best > 0 ? field[best] : undefined, open, isExact: exact };
    field = [point, ...open.slice(0, MOST_RIVALS)];
  }
}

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

/** Ranking and selection among the answer and its rivals: the best mean leads, and clear losers drop out. */
export function* select(context: StepContext): Procedure<Change> {
  const { point, work, state } = context;
  const field = [point, ...state.rivals];
  const path = pathOf(context, work / field.length / BATCHES);
  const fresh = yield* seriesOf(path, () => field);
  const earlier = field.map((one) => state.tally?.all[state.tally.field.findIndex((other) => isSamePoint(one, other))]);
  const calls = path.work + (earlier.includes(undefined) ? 0 : state.tally!.work);
  const all =
    calls > path.work ? fresh.map((series, k) => pooledSeries(series, earlier[k]!, path.work / calls)) : fresh;
  const judge = new Judge(all[0]!, calls);
  const best = judge.best(all);
  const rivals = field.filter((_, k) => k !== best && !judge.isWorse(all[k]!, all[best]!));
  return { rivals, tally: { field, all, work: calls }, ...(best > 0 && newPoint(field[best]!)) };
}
