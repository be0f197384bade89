import { sum } from "@monro/statistics";
import { nearestStep, type Row, sideRow } from "./quadratic-program.ts";
import { nearestInBox, type SparseRow } from "./separable.ts";
import { along, clamp, diagonalMetric, dot, filled, type Metric, minus, type Vector } from "./vectors.ts";

/** Coordinates whose total is fixed. */
export interface Sum {
  readonly coordinates: readonly number[];
  readonly total: number;
}

/** A function of the point. It may know its gradient, which saves a difference for each coordinate. */
export interface Limit {
  (point: Vector): number;
  readonly slopes?: (point: Vector) => Vector | undefined;
}

/** Where a point may go. */
export interface Region {
  readonly lower: Vector;
  readonly upper: Vector;
  /** The size of each coordinate, as far as the start and the bounds tell. */
  readonly scale: Vector;
  readonly sums: readonly Sum[];
  /** Functions of the point, each to be at most 0. */
  readonly limits: readonly Limit[];
}

/** The lesser of the start's size and the range, leaving out one that is zero or infinite. */
export function scaleOf(start: number, min: number, max: number): number {
  const sizes = [Math.abs(start), max - min].filter((size) => size > 0 && size < Infinity);
  return sizes.length > 0 ? Math.min(...sizes) : 1;
}

export function clamped({ lower, upper }: Region, point: Vector): number[] {
  const result = point.slice();
  for (let i = 0; i < result.length; i++) result[i] = clamp(result[i]!, lower[i]!, upper[i]!);
  return result;
}

/** The region cut down to a share of the way from a point to each bound, where many a model is singular. */
export function shortOfBounds(region: Region, point: Vector, share: (coordinate: number) => number): Region {
  const cut = (ends: Vector) => ends.map((end, i) => point[i]! + share(i) * (end - point[i]!));
  return { ...region, lower: cut(region.lower), upper: cut(region.upper) };
}

export function halfwayToBounds(region: Region, point: Vector): Region {
  return shortOfBounds(region, point, () => 0.5);
}

/** What the sums ask of a step from this point. */
export function sumRows({ sums }: Region, point: Vector): Row[] {
  return sums.map(({ coordinates, total }) => ({
    normal: point.map((_, i) => Number(coordinates.includes(i))),
    limit: total - sum(coordinates.map((i) => point[i]!)),
    equality: true,
  }));
}

function boundRows({ lower, upper }: Region, point: Vector): Row[] {
  const rows = point.flatMap((value, i) => [
    sideRow(point.length, i, -1, lower[i]! - value),
    sideRow(point.length, i, 1, upper[i]! - value),
  ]);
  return rows.filter(({ limit }) => limit < Infinity);
}

function slopeOf(limit: Limit, { lower, upper, scale }: Region, point: Vector): Vector {
  return (
    limit.slopes?.(point) ??
    point.map((value, i) => {
      const nudge = 1e-6 * Math.max(Math.abs(value), scale[i]! / 100);
      const [low, high] = [Math.max(lower[i]!, value - nudge), Math.min(upper[i]!, value + nudge)];
      return high > low ? (limit(point.with(i, high)) - limit(point.with(i, low))) / (high - low) : 0;
    })
  );
}

/** The limits as planes. `overshoot` moves each inward by a share of the size of its terms. */
function limitRows(region: Region, point: Vector, overshoot: number): Row[] {
  return region.limits.map((limit) => {
    const normal = slopeOf(limit, region, point);
    return { normal, limit: -limit(point) - overshoot * termsOf(normal, region, point) };
  });
}

function termsOf(normal: Vector, { scale }: Region, point: Vector): number {
  return sum(normal.map((slope, i) => Math.abs(slope) * Math.max(Math.abs(point[i]!), scale[i]! / 100)));
}

/** The nearest step from a point that stays in the region, taking its limits for planes. */
export function allowedStep(
  region: Region,
  from: Vector,
  step: Vector,
  metric: Metric,
  overshoot = 0,
): Vector | undefined {
  const rows = [...sumRows(region, from), ...limitRows(region, from, overshoot), ...boundRows(region, from)];
  return nearestStep(step, metric, rows)?.step;
}

/** Newton's corrections converge in a few steps where they do at all, so this only ends a failure. */
const CORRECTIONS = 30;
/** From so many coordinates on, a row for each bound costs more than a projection that treats them as a box. */
const MANY = 16;

/** A plane that touches a curved limit never reaches it, so it is moved inward by this share of its terms. */
const INWARD = 1e-9;

/** `project` in a diagonal metric, at a cost that is linear in the coordinates. A limit gets a plane once it is broken. */
function projectSeparably(region: Region, target: Vector, weights: Vector): Vector | undefined {
  const box = { ...region, weights };
  const sums = region.sums.map(({ coordinates, total }): SparseRow => {
    return { coordinates, normal: filled(coordinates.length, 1), limit: total, equality: true };
  });
  const isSummed = ({ coordinates, total }: Sum) => {
    const terms = coordinates.map((i) => point[i]!);
    return Math.abs(sum(terms) - total) <= 1e-9 * sum(terms.map(Math.abs));
  };
  const planed = new Set<Limit>();
  let point = nearestInBox(target, box, sums);
  for (let correction = 0; correction < CORRECTIONS; correction++) {
    const broken = region.limits.filter((limit) => !(limit(point) <= 0));
    if (broken.length === 0) return region.sums.every(isSummed) ? point : undefined;
    for (const limit of broken) planed.add(limit);
    const planes = limitRows({ ...region, limits: [...planed] }, point, INWARD).map(({ normal, limit }) => {
      const coordinates = [...normal.keys()].filter((i) => normal[i] !== 0);
      return { coordinates, normal: coordinates.map((i) => normal[i]!), limit: limit + dot(normal, point) };
    });
    point = nearestInBox(correction === 0 ? target : point, box, [...sums, ...planes]);
  }
  return undefined;
}

/** A point of the region near the target, in the metric or else by scale; `undefined` where none is found. */
export function project(region: Region, target: Vector, metric?: Metric): Vector | undefined {
  let point = clamped(region, target);
  const isBox = region.sums.length === 0 && region.limits.length === 0;
  if (isBox && (!metric || point.every((value, i) => value === target[i]))) return point;

  const distance = metric ?? diagonalMetric(region.scale.map((scale) => scale ** 2));
  const separate = distance.weights && point.length >= MANY && projectSeparably(region, target, distance.weights);
  if (separate) return separate;
  let wish = minus(target, point);
  for (let correction = 0; correction < CORRECTIONS; correction++) {
    const step = allowedStep(region, point, wish, distance, correction > 0 ? 1e-13 : 0);
    if (!step) break;
    point = clamped(region, along(point, step));
    if (region.limits.every((limit) => limit(point) <= 0)) return point;
    wish = filled(point.length, 0);
  }
  // Two limits that together state an equation leave no inside, and can be met only to rounding.
  const nearlyMet = (limit: (point: Vector) => number) =>
    limit(point) <= 1e-9 * termsOf(slopeOf(limit, region, point), region, point);
  const summed = sumRows(region, point).every(
    ({ normal, limit }) => Math.abs(limit) <= 1e-9 * termsOf(normal, region, point),
  );
  return summed && region.limits.every(nearlyMet) ? point : undefined;
}

/** A gradient less its weighted mean within each sum, which no allowed step can use. */
export function centred({ sums }: Region, gradient: Vector, weights: Vector): Vector {
  if (sums.length === 0) return gradient;
  const result = [...gradient];
  for (const { coordinates } of sums) {
    const level = sum(coordinates.map((i) => weights[i]! * gradient[i]!)) / sum(coordinates.map((i) => weights[i]!));
    for (const i of coordinates) result[i]! -= level;
  }
  return result;
}
