import { sum } from "@monro/statistics";
import { project, type Region } from "../../geometry/region.ts";
import { along, type Vector } from "../../geometry/vectors.ts";
import type { Outcome, Procedure } from "./procedure.ts";

/** Where a direct search may go. */
export interface Space {
  readonly region: Region;
  /** The numbers that follow the continuous coordinates in theta. */
  readonly held: Vector;
}

/** One fixed sample of random numbers. On it the objective is a function without noise, which can be searched exactly. */
export interface SamplePath extends Space {
  readonly sample: number;
  /** For each point. */
  readonly work: number;
  /** What is added to each number of an outcome. */
  readonly offsets?: Vector | undefined;
  readonly control?: Control | undefined;
}

/**
 * A point that lies on the limits of some constraints, as far larger runs have shown. Those are then measured from it, as
 * with a control variate. Otherwise their noise, and not the objective, would decide between it and its rivals.
 */
export interface Control {
  readonly point: Vector;
  /** The positions of those constraints in an outcome. */
  readonly binding: readonly number[];
  /** The point's outcome on each sample that has been run. */
  readonly seen: Map<string, Outcome>;
}

/** A point with its outcome on a sample path. */
export interface Trial {
  readonly point: Vector;
  readonly outcome: Outcome;
}

/** The outcome at each point. One that is `undefined`, as it lies outside the region, fails at no cost. */
export function* outcomesAt(path: SamplePath, points: readonly (Vector | undefined)[]): Procedure<Outcome[]> {
  const { control, sample, work } = path;
  const key = `${sample} ${work}`;
  const isNew = control !== undefined && !control.seen.has(key);
  const outcomes = yield* plainOutcomesAt(path, isNew ? [...points, control.point] : points);
  if (isNew) control.seen.set(key, outcomes.pop()!);
  const origin = control?.seen.get(key);
  const offsets = origin ? origin.map((value, q) => (control!.binding.includes(q) ? -value : 0)) : path.offsets;
  return offsets ? outcomes.map((outcome) => outcome && along(outcome, offsets)) : outcomes;
}

function* plainOutcomesAt(
  { held, sample, work }: SamplePath,
  points: readonly (Vector | undefined)[],
): Procedure<Outcome[]> {
  const probes = points.flatMap((point) =>
    point
      ? [
          {
            theta: [...point, ...held],
            work,
            batch: 0,
            sample,
            wants: "values" as const,
            rough: true,
            tentative: true,
            aside: true,
          },
        ]
      : [],
  );
  const outcomes = probes.length > 0 ? [...(yield probes)] : [];
  return points.map((point) => (point ? outcomes.shift()! : null));
}

export function* trialsAt(path: SamplePath, points: readonly Vector[]): Procedure<Trial[]> {
  return (yield* outcomesAt(path, points)).map((outcome, k) => ({ point: points[k]!, outcome }));
}

function violationOf(outcome: Outcome): number {
  return outcome ? sum(outcome.slice(1).map((constraint) => Math.max(0, constraint))) : Number.MAX_VALUE;
}

/** Orders by the violation of the constraints and then by the objective, the best first (Deb 2000). */
export function byMerit({ outcome: left }: Pick<Trial, "outcome">, { outcome: right }: Pick<Trial, "outcome">): number {
  return violationOf(left) - violationOf(right) || (left && right ? left[0]! - right[0]! : 0);
}

/** The length against which a move of one coordinate is large or small. */
export function sizeAt({ lower, upper, scale }: Region, point: Vector, i: number): number {
  return Math.min(Math.max(Math.abs(point[i]!), scale[i]!), upper[i]! - lower[i]!);
}

/** The nearest point of the region that keeps these coordinates as they are. The others follow any sum or constraint. */
export function placed(region: Region, point: Vector, kept: readonly number[]): Vector | undefined {
  if (kept.some((i) => point[i]! < region.lower[i]! || point[i]! > region.upper[i]!)) return undefined;
  const narrowed = (ends: Vector) => ends.map((end, i) => (kept.includes(i) ? point[i]! : end));
  return project({ ...region, lower: narrowed(region.lower), upper: narrowed(region.upper) }, point);
}

/** The number with the fewest digits between two others. People put steps and kinks at such numbers. */
export function roundest(one: number, other: number): number {
  const [low, high] = [Math.min(one, other), Math.max(one, other)];
  if (low <= 0 && high >= 0) return 0;
  for (let digits = 1; digits <= 16; digits++) {
    const rounded = Number(((low + high) / 2).toPrecision(digits));
    if (rounded >= low && rounded <= high) return rounded;
  }
  return low;
}
