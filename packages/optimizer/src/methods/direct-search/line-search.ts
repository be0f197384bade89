import { range } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";
import { endOf } from "./exploration.ts";
import { type Procedure, together } from "./procedure.ts";
import { byMerit, outcomesAt, placed, roundest, type SamplePath, sizeAt, type Trial } from "./sample-path.ts";

/** The points of a sample path that differ from a base in one coordinate. */
export interface Line {
  readonly path: SamplePath;
  readonly base: Vector;
  readonly coordinate: number;
  /** Other coordinates that must not follow a sum or a constraint. */
  readonly kept: readonly number[];
}

/** A trial on a line, `at` this value of the coordinate. */
export interface Mark extends Trial {
  readonly at: number;
}

/** A minimum that stays put while its bracket halves is probably on a round number, so the next cut is this much nearer. */
const HASTE = 1 / 8;

/** The marks at these values, in their order along the line. */
export function* marksAt({ path, base, coordinate, kept }: Line, values: readonly number[]): Procedure<Mark[]> {
  const ordered = [...new Set(values)].sort((a, b) => a - b);
  const points = ordered.map((at) => placed(path.region, base.with(coordinate, at), [coordinate, ...kept]));
  const outcomes = yield* outcomesAt(path, points);
  return ordered.map((at, k) => ({ at, point: points[k] ?? base, outcome: outcomes[k]! }));
}

/** The roundest number near a share of the way from one value to another. */
function cut(from: number, to: number, share: number): number {
  return roundest(from + 0.6 * share * (to - from), from + 1.4 * share * (to - from));
}

/**
 * Closes in on the minimum at position `k` among these marks by bisection, until its bracket is within the tolerance.
 * It compares values only, so it ends on a kink, and on the low side of a step, as readily as on a smooth minimum.
 */
export function* closeIn(line: Line, marks: readonly Mark[], k: number, tolerance: number): Procedure<Mark> {
  let best = marks[k]!;
  let ends = [marks[k - 1] ?? best, marks[k + 1] ?? best];
  for (let share = 1 / 2; ; ) {
    const open = ends.filter(({ at }) => Math.abs(at - best.at) > tolerance);
    const cuts = open.map(({ at }) => cut(best.at, at, share)).filter((at) => at !== best.at);
    if (cuts.length === 0) return best;
    const inner = yield* marksAt(line, cuts);
    const next = [best, ...inner].sort(byMerit)[0]!;
    const all = [...ends, best, ...inner].sort((a, b) => a.at - b.at);
    ends = [all.findLast(({ at }) => at < next.at) ?? next, all.find(({ at }) => at > next.at) ?? next];
    [best, share] = [next, next === best ? HASTE : 1 / 2];
  }
}

/**
 * The gaps between marks that might hide the least value for some bound on the slope: the widest, and each narrower one
 * whose better end beats those of all wider ones. It is the rule of DIRECT (Jones, Perttunen and Stuckman 1993), in the
 * form that needs only an order of the values.
 */
function promisingGaps(marks: readonly Mark[], least: number): number[] {
  const gaps = marks.slice(1).map((high, k) => {
    const low = marks[k]!;
    return { low, high, level: Math.round(Math.log2(high.at - low.at)), end: [low, high].sort(byMerit)[0]! };
  });
  const chosen: typeof gaps = [];
  for (const gap of gaps.sort((a, b) => b.level - a.level || byMerit(a.end, b.end))) {
    const isBest = chosen.length === 0 || byMerit(gap.end, chosen.at(-1)!.end) <= 0;
    if (isBest && gap.level !== chosen.at(-1)?.level && gap.high.at - gap.low.at > least) chosen.push(gap);
  }
  return chosen.map(({ low, high }) => cut(low.at, high.at, 1 / 2));
}

/** How thorough a line search is. */
export interface Effort {
  /** The points that are spent on finding minima, before any is closed in on. */
  readonly points: number;
  /** How many of the best minima are closed in on. */
  readonly minima: number;
  /** As a share of the coordinate's size. */
  readonly tolerance: number;
}

/** Gaps below this share of a coordinate's size are left to `closeIn`. */
const FINEST_GAP = 1 / 128;

/** The search for a neighbouring hollow reaches from the first share of the coordinate's size to the second. */
const [NEAREST_HOLLOW, FURTHEST_HOLLOW] = [1 / 512, 2 / 3];

/**
 * The nearest other minimum on each side of the base, beyond these distances. The distances that are tried grow by √2, so
 * on a sawtooth of any pitch one of them lies lower in the next tooth than those on either side of it do in theirs.
 */
export function* neighbouringMinima(line: Line, beyond: readonly number[], tolerance: number): Procedure<Mark[]> {
  const here = line.base[line.coordinate]!;
  const size = sizeAt(line.path.region, line.base, line.coordinate);
  function* nearestOn(side: number, from: number): Procedure<Mark[]> {
    const rungs = range(0, Math.max(0, Math.ceil(2 * Math.log2((FURTHEST_HOLLOW * size) / from))));
    const places = rungs.map((k) =>
      roundest(here + side * from * 2 ** (k / 2 - 0.1), here + side * from * 2 ** (k / 2 + 0.1)),
    );
    const marks = yield* marksAt(line, places);
    const dips = range(1, Math.max(0, marks.length - 2)).filter((k) =>
      [-1, 1].every((next) => byMerit(marks[k]!, marks[k + next]!) < 0),
    );
    const nearest = dips.at(side < 0 ? -1 : 0);
    return nearest === undefined ? [] : [yield* closeIn(line, marks, nearest, tolerance * size)];
  }
  return (yield* together(
    beyond.map((from, k) => nearestOn(k ? 1 : -1, Math.max(from, NEAREST_HOLLOW * size))),
  )).flat();
}

/** The best local minima along a whole line, the best first. */
export function* searchLine(line: Line, { points, minima, tolerance }: Effort): Procedure<Mark[]> {
  const { base, coordinate, path } = line;
  const [here, size] = [base[coordinate]!, sizeAt(path.region, base, coordinate)];
  const [low, high] = [-1, 1].map((side) => endOf(path.region, base, coordinate, side)) as [number, number];
  const cells = Math.max(2, Math.floor(points / 3));
  const grid = range(0, cells).map((k) =>
    roundest(low + ((high - low) * k) / cells, low + ((high - low) * (k + 1)) / cells),
  );
  const near = [-1 / 4, -1 / 32, 1 / 32, 1 / 4].map((share) => cut(here, here + size, share));
  const first = [here, ...grid, ...near.filter((at) => at > low && at < high), ...(points >= 16 ? [low, high] : [])];
  let marks = yield* marksAt(line, first);
  while (marks.length < points) {
    const cuts = promisingGaps(marks, FINEST_GAP * size);
    if (cuts.length === 0) break;
    marks = [...marks, ...(yield* marksAt(line, cuts))].sort((a, b) => a.at - b.at);
  }
  const isMinimum = (k: number) => [marks[k - 1], marks[k + 1]].every((next) => !next || byMerit(marks[k]!, next) <= 0);
  // Among equals, the nearest to the base comes first, so that a coordinate without effect stays where it is.
  const order = (a: Mark, b: Mark) => byMerit(a, b) || Math.abs(a.at - here) - Math.abs(b.at - here);
  const best = [...marks.keys()].filter(isMinimum).sort((a, b) => order(marks[a]!, marks[b]!));
  return (yield* together(best.slice(0, minima).map((k) => closeIn(line, marks, k, tolerance * size)))).sort(order);
}
