// The steps that find which coordinates of the answer lie on kinks or steps, and how sure their places are.
import { range } from "@monro/statistics";
import { isSamePoint } from "../../driver/incumbent.ts";
import { evenPoint } from "../../geometry/even-points.ts";
import { clamp, type Vector } from "../../geometry/vectors.ts";
import { BRACKET_POINTS, type Bracket, bracket } from "../direct-search/bracket.ts";
import { KINK_TEST_POINTS, kinkNear } from "../direct-search/find-kink.ts";
import { chainNear } from "../direct-search/kink-chain.ts";
import { neighbouringMinima } from "../direct-search/line-search.ts";
import { BATCHES, Judge, seriesOf } from "../direct-search/paired-batches.ts";
import { freeCoordinates, type Pin, pinAt, pinnedWithin, withRemainders } from "../direct-search/pins.ts";
import { type Procedure, together } from "../direct-search/procedure.ts";
import { REPLICATES, replicated, replicatePoints } from "../direct-search/replicates.ts";
import { RIDGE_POINTS, ridgeThrough } from "../direct-search/ridge.ts";
import { type Change, newPoint } from "./state.ts";
import { pathOf, type StepContext } from "./step-context.ts";

/** A ridge or a curved kink is sought among so many coordinates at most, as the work grows with their square. */
const MOST_TOGETHER = 8;

/** Brackets for these pins side by side, with this much work in all. `shaken` gives the coordinates to move for each. */
function brackets(
  context: StepContext,
  pins: readonly Pin[],
  work: number,
  fixed: readonly Pin[],
  shaken: (pin: Pin) => readonly number[],
): Procedure<Bracket[]> {
  const path = pathOf(context, context.state.isExact ? 0 : work / (pins.length * BRACKET_POINTS * BATCHES), 128);
  return together(pins.map((pin) => bracket(path, pin, { point: context.point, pins: fixed, shaken: shaken(pin) })));
}

/** The least work of a step that brackets so many coordinates. */
export function leastBrackets(count: number, cost: number): number {
  return count * BRACKET_POINTS * BATCHES * cost;
}

/** A lone parameter needs no slopes. So values keep it where Newton's method has swung, or lost its way twice. */
function isLone({ point, region, state }: StepContext): boolean {
  return point.length - region.sums.length === 1 && (state.kinks > 1 || state.hasSwung === true);
}

function changeTo(context: StepContext, kept: readonly Pin[], near: Vector = context.point): Change {
  const point = pinnedWithin(context.region, kept, near);
  if (!point) return { point: near, pins: [], pinning: "bracketed" };
  const pins = withRemainders(context.region, kept, point);
  return { point, pins, pinning: "bracketed", ...(pins.length > 0 && { isRough: true, suspects: [] }) };
}

/** Each coordinate that is inspected gets so many smallest probes at each point, if the work allows that for one. */
const AMPLE_CALLS = 8;

/** Looks for a kink near the answer of Newton's method, whose interval would not hold there. The coordinates take turns. */
export function* inspect(context: StepContext): Procedure<Change> {
  const { point, work, costs, state, sample } = context;
  const free = freeCoordinates(state.pins, point.length);
  const count = clamp(Math.floor(work / (AMPLE_CALLS * KINK_TEST_POINTS * costs.values)), 1, free.length);
  const first = Math.floor(evenPoint(sample, 1)[0]! * free.length);
  const path = pathOf(context, work / count / KINK_TEST_POINTS);
  const lines = range(first, count).map((k) => free[k % free.length]!);
  const found = yield* together(lines.map((i) => kinkNear(path, point, i)));
  const suspects = [
    ...state.suspects.filter(({ coordinate }) => !lines.includes(coordinate)),
    ...found.filter((kink) => kink !== undefined),
  ];
  return { suspects, isRough: state.isRough || suspects.length > 0 };
}

/**
 * Looks for a chain of slight kinks or steps along each coordinate of Newton's method. Kinks only blur its answer. Steps
 * change the cost by far more, so the direct search takes them up.
 */
export function* survey(context: StepContext): Procedure<Change> {
  const { point, work, costs, state } = context;
  const free = freeCoordinates(state.pins, point.length);
  const path = pathOf(context, work / free.length);
  const chains = yield* together(free.map((i) => chainNear(path, point, i, costs.values)));
  // A sample may miss the kinks that an earlier one met.
  const spacings = point.map((_, i) => state.spacings?.[i] ?? 0);
  const suspects = [...state.suspects];
  for (const [k, chain] of chains.entries()) {
    if (chain && "spacing" in chain) spacings[free[k]!] = chain.spacing;
    else if (chain) suspects.push(chain);
  }
  return { spacings, suspects, isRough: state.isRough || suspects.length > 0 };
}

/** The points that the search for the neighbouring minima of one pin runs, about. */
const NEIGHBOUR_POINTS = 80;

/** The change, with the teeth beside its pins as rivals, unless they lose at once. */
function* withNeighbours(context: StepContext, change: Change): Procedure<Change> {
  const { point, pins } = change as Required<Change>;
  const kept = pins.map(({ coordinate }) => coordinate);
  if (!context.hasSteps || context.state.isExact || pins.length === 0) return change;
  const path = pathOf(context, context.work / 3 / (pins.length * NEIGHBOUR_POINTS), 200);
  const searches = kept.map((coordinate) => neighbouringMinima({ path, base: point, coordinate, kept }, [0, 0], 1e-7));
  const field = [point, ...(yield* together(searches)).flat().map((mark) => mark.point)];
  const contest = pathOf(context, context.work / 3 / (field.length * BATCHES), 208);
  const all = yield* seriesOf(contest, () => field);
  const judge = new Judge(all[0]!, contest.work);
  const { rivals } = context.state;
  const isNew = (one: Vector) => !rivals.some((rival) => isSamePoint(rival, one));
  const open = field.filter((one, k) => k > 0 && isNew(one) && !judge.isWorse(all[k]!, all[0]!));
  return { ...change, rivals: [...rivals, ...open] };
}

/**
 * Pins each coordinate of a new point that lies on a kink or a step wherever the others are, and then any that lies on a
 * straight ridge. Newton's method can serve the rest, unless a kink is left among them.
 */
export function* classify(context: StepContext): Procedure<Change> {
  const { point, work, state, region, hasSteps } = context;
  const all = [...point.keys()];
  const isFixed = ({ isSharp, isLevel }: Bracket) => isSharp || (isLevel && hasSteps);
  const alone = yield* brackets(
    context,
    all.map((i) => pinAt(point, i)),
    work / 2,
    [],
    ({ coordinate }) => all.filter((i) => i !== coordinate),
  );
  const pins = alone.filter((each, i) => isFixed(each) || (isLone(context) && i === 0)).map(({ pin }) => pin);
  const free = freeCoordinates(withRemainders(region, pins, point), point.length);
  if (free.length < 2 || free.length > MOST_TOGETHER) return yield* withNeighbours(context, changeTo(context, pins));

  const across = yield* brackets(
    context,
    free.map((i) => pinAt(point, i)),
    work / 4,
    pins,
    () => [],
  );
  const sharp = across.filter(({ isSharp }) => isSharp).map(({ pin }) => pin.coordinate);
  if (sharp.length === 0 && state.kinks < 2) return yield* withNeighbours(context, changeTo(context, pins));
  const path = pathOf(context, state.isExact ? 0 : work / 4 / (2 * RIDGE_POINTS * free.length), 192);
  for (const coordinate of region.sums.length === 0 ? sharp.slice(-2).reverse() : []) {
    const others = free.filter((i) => i !== coordinate);
    const ridge = yield* ridgeThrough(path, point, coordinate, others);
    const [along] = yield* brackets(context, ridge ? [ridge] : [], work / 8, pins, () => others);
    if (along?.isSharp) return changeTo(context, [...pins, along.pin]);
  }
  return { ...newPoint(point), pinning: "replicated", isRough: true, suspects: [] };
}

/** Narrows the pins' brackets with a larger sample. One that has stopped being a minimum makes the point a new one. */
export function* rebracket(context: StepContext): Procedure<Change> {
  const { point, work, state, region } = context;
  const free = freeCoordinates(state.pins, point.length);
  const isRemainder = ({ coordinate }: Pin, k: number) =>
    region.sums.some(
      ({ coordinates }) =>
        coordinates.includes(coordinate) &&
        !coordinates.some((i) => free.includes(i) || state.pins.slice(k + 1).some((pin) => pin.coordinate === i)),
    );
  const own = state.pins.filter((pin, k) => !isRemainder(pin, k));
  const found = yield* brackets(context, own, work, own, () => free);
  const pins = found.map(({ pin }) => pin);
  const change = changeTo(context, pins);
  const isLost = ({ pin, isSharp }: Bracket, k: number) => !isSharp && pin.offset !== own[k]!.offset;
  if (!isLone(context) && found.some(isLost)) return newPoint(change.point!);
  const hasMoved = pins.some(({ offset }, k) => offset !== own[k]!.offset);
  return hasMoved ? change : { pins: change.pins! };
}

/** Finds all coordinates anew as the minima of independent samples. */
export function* replicate(context: StepContext): Procedure<Change> {
  const { point, work, state } = context;
  const path = pathOf(context, state.isExact ? 0 : work / (REPLICATES * replicatePoints(point.length)));
  const pins = yield* replicated(path, point, state.pins);
  return { pins, point: pins.map(({ offset }) => offset) };
}
