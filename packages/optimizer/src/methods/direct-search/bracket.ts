import { range, sum } from "@monro/statistics";
import { evenPoint } from "../../geometry/even-points.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { BATCHES, contrastOf, isAbove, Judge, roundingIn, type Series, seriesOf } from "./paired-batches.ts";
import { type Pin, pinnedWithin } from "./pins.ts";
import type { Procedure } from "./procedure.ts";
import { roundest, type SamplePath, sizeAt } from "./sample-path.ts";

/** A pin after its neighbours have been compared with it. */
export interface Bracket {
  readonly pin: Pin;
  /** The objective rises on both sides like a V or a step, and not like a parabola. */
  readonly isSharp: boolean;
  /** Its nearest neighbour on some side gave the very same results, as on the tread of a stair. */
  readonly isLevel: boolean;
}

/** What stays as it is while one pin is tested. */
export interface Surroundings {
  readonly point: Vector;
  readonly pins: readonly Pin[];
  /** The coordinates that are moved in each batch. A kink whose place depends on them then looks blunt. */
  readonly shaken: readonly number[];
}

/** They move by up to this share of their size: the first for a new pin, which must stay sharp far beyond its bracket. */
const [FIRST_SHAKE, SHAKE] = [1 / 8, 1 / 32];
/** No neighbour is nearer than this share of the size, where rounding would rule. */
const NEAREST = 1e-7;
/** A bracket wider than this share of the size says too little about the shape. */
const WIDEST_SHARP = 1 / 16;

/** A step is sought this near the pin, as a share of the size: a little more than the coarsest search leaves. */
const WIDEST_STEP = 1 / 500;

/** The offsets to try on one side: a ladder over all scales, or a finer one around the reach that is known. */
function ladderOf({ offset, reach }: Pin, side: 0 | 1, size: number): number[] {
  const known = reach[side];
  const [ratio, rungs] = known
    ? [2, range(-3, 7).map((k) => known * 2 ** k)]
    : [4, range(-10, 10).map((k) => size * 4 ** k)];
  const towards = (distance: number) => offset + (side ? distance : -distance);
  const spread = 0.95 * Math.sqrt(ratio);
  return rungs
    .filter((rung) => rung >= NEAREST * size)
    .map((rung) => roundest(towards(rung / spread), towards(rung * spread)));
}

/**
 * The position of the first series beyond a step up, or −1, among series at ever wider gaps. A step lies in the same gap in
 * every batch, so it shows long before its mean is beyond doubt. Jumps at random places seldom pass this.
 */
function stepAmong(all: readonly Series[]): number {
  const rises = all.map((series, k) => (k > 0 && contrastOf([series, all[k - 1]!], [1, -1])) || []);
  const standsOut = (rise: number, next = Infinity) => rise > 2 * Math.abs(next) + roundingIn(all[0]!);
  return rises.findIndex((own, k) => own.filter((rise, b) => standsOut(rise, rises[k + 1]?.[b])).length >= BATCHES / 2);
}

/** A line through two rungs on one side of a pin: its height above the pin's value at the pin, and its rise outwards. */
type Flank = readonly [height: number, rise: number];

/**
 * How far below the pin's value two flanks cross. The bottom of a V is no deeper (Kelley 1960), though it may lie between
 * the rungs, or be rounded off by the noise of small batches.
 */
function depthBetween([left, right]: readonly Flank[]): number {
  if (!(left && right && left[1] > 0 && right[1] > 0)) return 0;
  return -(left[0] * right[1] + right[0] * left[1]) / (left[1] + right[1]);
}

/** The points that `bracket` runs in each batch, at most. */
export const BRACKET_POINTS = 22;

/**
 * Moves a pin to the best of its neighbours, and finds the nearest on each side that is worse beyond doubt. A local
 * optimum lies between those two.
 */
export function* bracket(path: SamplePath, pin: Pin, { point, pins, shaken }: Surroundings): Procedure<Bracket> {
  const { region, work } = path;
  const size = sizeAt(region, point, pin.coordinate);
  const offsets = [...ladderOf(pin, 0, size).reverse(), pin.offset, ...ladderOf(pin, 1, size)];
  const others = pins.filter(({ coordinate }) => coordinate !== pin.coordinate);
  const at = (offset: number, base: Vector) => pinnedWithin(region, [...others, { ...pin, offset }], base);
  const amplitude = pin.reach.every((length) => length === null) ? FIRST_SHAKE : SHAKE;
  // Each shake is followed by its opposite, so that they favour no side.
  const baseIn = (batch: number) => {
    const shares = evenPoint(1 + (batch >> 1), point.length);
    const shake = (i: number) =>
      (batch % 2 ? amplitude : -amplitude) *
      (shares[i]! - Math.round(shares[i]!) > 0 ? 1 : -1) *
      (0.5 + shares[i]! / 2);
    return point.map((value, i) => value + (shaken.includes(i) ? shake(i) * sizeAt(region, point, i) : 0));
  };
  const [usual, ...all] = yield* seriesOf(path, (batch) => [
    point,
    ...offsets.map((offset) => at(offset, baseIn(batch))),
  ]);
  const judge = new Judge(usual!, work);
  const sidesOf = (k: number) => [range(0, k).reverse(), range(k + 1, offsets.length - k - 1)];
  const own = offsets.indexOf(pin.offset);
  const steps = sidesOf(own).map((side) => {
    const near = [own, ...side.filter((k) => Math.abs(offsets[k]! - pin.offset) <= WIDEST_STEP * size)];
    return near[stepAmong(near.map((k) => all[k]!))];
  });
  // A rung beyond a rise lies in another hollow, and at no particular place in it.
  const hollow = sidesOf(own).flatMap((side, k) => {
    const rise = side.findIndex((rung) => rung === steps[k] || judge.isWorse(all[rung]!, all[own]!));
    return rise < 0 ? side : side.slice(0, rise);
  });
  const best = judge.best(all, [own, ...hollow]);

  const distance = (k: number) => Math.abs(offsets[k]! - offsets[best]!);
  const sides = sidesOf(best);
  const ends = sides.map((side) => side.find((k) => judge.isWorse(all[k]!, all[best]!)));
  const isClosed = ends.every((end) => end !== undefined && at(offsets[end]!, point) !== undefined);
  const isNear = (k: number | undefined): k is number => k !== undefined && distance(k) <= WIDEST_SHARP * size;

  // The slopes on the two sides of a parabola add up to a quarter as much at a quarter of the distance. A V's stay the same.
  const pointedness = (neighbours: readonly (number | undefined)[]): Vector | undefined => {
    const near = neighbours.filter(isNear);
    const far = near.flatMap((k, side) => sides[side]!.find((other) => distance(other) >= 3 * distance(k)) ?? []);
    if (far.length < 2) return undefined;
    const unit = Math.min(...near.map(distance));
    const weights = [...near.map((k) => unit / distance(k)), ...far.map((k) => -unit / distance(k) / 2)];
    return contrastOf(
      [...near, ...far, best].map((k) => all[k]!),
      [...weights, -sum(weights)],
    );
  };
  const isSurelyPointed = sides[0]!.some((_, rung) => {
    const contrast = pointedness(sides.map((side) => side[rung]));
    return contrast !== undefined && isAbove(contrast, roundingIn(usual!));
  });
  const isHeldByConstraint =
    isClosed && ends.every(isNear) && ends.some((end) => judge.excess(all[end!]!, all[best]!) <= 0);
  const [below, above] = ends.map((end) => (end === undefined ? null : distance(end)));
  const flanks = ends.flatMap((end, side): Flank[] => {
    const outer = end === undefined ? undefined : sides[side]![sides[side]!.indexOf(end) + 1];
    if (outer === undefined) return [];
    const [near, far] = [end!, outer].map((k) => judge.excess(all[k]!, all[best]!)) as [number, number];
    const rise = (far - near) / (distance(outer) - distance(end!));
    return near > 0 && Number.isFinite(rise) ? [[near - rise * distance(end!), rise]] : [];
  });
  const gain = Math.max(depthBetween(flanks), ...[own, ...hollow].map((k) => judge.gainAtMost(all[k]!, all[best]!)));
  return {
    pin: { ...pin, offset: offsets[best]!, reach: [below!, above!], gain },
    isSharp:
      steps.some((step) => step !== undefined) ||
      isHeldByConstraint ||
      isSurelyPointed ||
      sum(pointedness(ends) ?? []) > 0,
    isLevel: isClosed && sides.some(([nearest]) => areSame(all[nearest!]!, all[best]!)),
  };
}

function areSame(one: Series, other: Series): boolean {
  return range(0, BATCHES).every((batch) => String(one[batch]) === String(other[batch]));
}
