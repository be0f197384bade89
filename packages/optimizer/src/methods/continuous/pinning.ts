// The steps that find which coordinates of the answer lie on kinks or steps, and how sure their places are.
import type { Vector } from "../../geometry/vectors.ts";
import { BRACKET_POINTS, type Bracket, bracket } from "../direct-search/bracket.ts";
import { BATCHES } from "../direct-search/paired-batches.ts";
import { freeCoordinates, type Pin, pinAt, pinnedWithin, withRemainders } from "../direct-search/pins.ts";
import { type Procedure, together } from "../direct-search/procedure.ts";
import { REPLICATES, replicated, replicatePoints } from "../direct-search/replicates.ts";
import { RIDGE_POINTS, ridgeThrough } from "../direct-search/ridge.ts";
import type { Change } from "./state.ts";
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

function changeTo(context: StepContext, kept: readonly Pin[], near: Vector = context.point): Change {
  const point = pinnedWithin(context.region, kept, near);
  if (!point) return { point: near, pins: [], pinning: "bracketed" };
  const pins = withRemainders(context.region, kept, point);
  return { point, pins, pinning: "bracketed", isRough: context.state.isRough || pins.length > 0 };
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
  // A lone parameter needs no slopes. So where Newton's method has lost its way before, values keep it.
  const isLone = point.length - region.sums.length === 1 && state.fruitless > 0 && state.isRough;
  const pins = alone.filter((each, i) => isFixed(each) || (isLone && i === 0)).map(({ pin }) => pin);
  const free = freeCoordinates(withRemainders(region, pins, point), point.length);
  if (free.length < 2 || free.length > MOST_TOGETHER) return changeTo(context, pins);

  const across = yield* brackets(
    context,
    free.map((i) => pinAt(point, i)),
    work / 4,
    pins,
    () => [],
  );
  const sharp = across.filter(({ isSharp }) => isSharp).map(({ pin }) => pin.coordinate);
  if (sharp.length === 0) return changeTo(context, pins);
  const path = pathOf(context, state.isExact ? 0 : work / 4 / (2 * RIDGE_POINTS * free.length), 192);
  for (const coordinate of region.sums.length === 0 ? sharp.slice(-2).reverse() : []) {
    const others = free.filter((i) => i !== coordinate);
    const ridge = yield* ridgeThrough(path, point, coordinate, others);
    const [along] = yield* brackets(context, ridge ? [ridge] : [], work / 8, pins, () => others);
    if (along?.isSharp) return changeTo(context, [...pins, along.pin]);
  }
  return { point, pins: all.map((i) => pinAt(point, i)), pinning: "replicated", isRough: true };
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
  const pins = (yield* brackets(context, own, work, own, () => free)).map(({ pin }) => pin);
  const change = changeTo(context, pins);
  const isLost = (pin: Pin, k: number) => pin.reach.includes(null) && own[k]!.reach.includes(null);
  if (point.length > 1 && pins.some(isLost))
    return { point, pins: point.map((_, i) => pinAt(point, i)), pinning: "new" };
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
