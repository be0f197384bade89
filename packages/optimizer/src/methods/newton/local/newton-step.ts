import { slopesOf } from "../../../driver/slopes.ts";
import { nearestStep, type Row, sideRow } from "../../../geometry/quadratic-program.ts";
import { clamped, type Region, sumRows } from "../../../geometry/region.ts";
import { along, dot, filled, minus, scaled, times, type Vector } from "../../../geometry/vectors.ts";
import type { Curvature } from "./curvature.ts";
import type { Pooled } from "./pooling.ts";
import type { Skew } from "./skew.ts";

/** What may stop a step: a sum, a constraint, a coordinate's bound or the edge of the region where the fit is trusted. */
export interface StepConstraint extends Row {
  readonly kind: "sum" | "constraint" | "bound" | "trust";
  /** The constraint or the coordinate. */
  readonly index: number;
}

/** A quadratic picture of the problem around the pooled centre. */
export interface LocalModel {
  readonly pooled: Pooled;
  readonly curvature: Curvature;
  readonly skews: readonly Skew[];
  /** For each coordinate, the least doubt about its curvature. */
  readonly noises: Vector;
  /** How far below 0 each constraint is to be kept. */
  readonly margins: Vector;
  /** The picture is trusted within the radius of the latest stage's point. */
  readonly latest: Vector;
  readonly radius: Vector;
}

export interface NewtonStep {
  /** From the pooled centre. */
  readonly step: Vector;
  readonly point: Vector;
  readonly active: readonly { readonly row: StepConstraint; readonly multiplier: number }[];
  /** One for each constraint. */
  readonly multipliers: Vector;
  /** Whether the constraints could be met only in part. */
  readonly relaxed: boolean;
}

/** The shares of each violation that a step tries to mend, in turn, when it cannot mend all. */
const AMBITIONS = [1 / 2, 1 / 4, 1 / 16, 1 / 64, 1 / 1024, 0];
/** The share of the trusted radius that mending may use. */
const MENDING = 0.8;

function sideConstraints(
  { pooled: { centre }, latest, radius }: LocalModel,
  { lower, upper }: Region,
): StepConstraint[] {
  const limitOf = (index: number, side: number, bound: number): StepConstraint => {
    const edge = latest[index]! + side * radius[index]!;
    const isBound = side * bound <= side * edge;
    const row = sideRow(centre.length, index, side, (isBound ? bound : edge) - centre[index]!);
    return { ...row, kind: isBound ? "bound" : "trust", index };
  };
  return centre.flatMap((_, i) => [limitOf(i, -1, lower[i]!), limitOf(i, 1, upper[i]!)]);
}

/**
 * The constraints as planes. A violation is mended by no more than a step along its own slope can do well within the
 * trusted box (Omojokun 1989), or coordinates that barely help would be driven to its edge.
 */
function modelConstraints(
  { pooled: { estimate, shape, centre }, margins, latest, radius }: LocalModel,
  ambition: number,
) {
  return margins.flatMap((margin, index) => {
    const normal = slopesOf(estimate.value, shape, 1 + index);
    const room = -estimate.value[1 + index]! - margin;
    const reach = MENDING * Math.hypot(...times(normal, radius));
    const unmoved = dot(normal, minus(latest, centre));
    const limit = room < unmoved ? Math.max(room, unmoved + ambition * Math.max(room - unmoved, -reach)) : room;
    return reach > 0 ? [{ kind: "constraint" as const, index, normal, limit, isEased: unmoved - room > reach }] : [];
  });
}

/** One step of sequential quadratic programming: the model's minimum in a region, with the constraints as planes. */
export function newtonStep(model: LocalModel, region: Region): NewtonStep {
  const { pooled, curvature, margins } = model;
  const free = scaled(curvature.inverse(slopesOf(pooled.estimate.value, pooled.shape, 0)), -1);
  const sums = sumRows(region, pooled.centre).map((row, index): StepConstraint => ({ ...row, kind: "sum", index }));
  const sides = sideConstraints(model, region);
  const solveWith = (constraints: readonly StepConstraint[]) =>
    nearestStep(free, curvature.inverse, [...sums, ...constraints, ...sides]);

  const constraints = modelConstraints(model, 1);
  let solution = solveWith(constraints);
  const relaxed = !solution || constraints.some(({ isEased }) => isEased);
  for (const ambition of AMBITIONS) solution ??= solveWith(modelConstraints(model, ambition));
  const { step, active } = solution ?? solveWith([]) ?? { step: filled(free.length, 0), active: [] };

  const point = clamped(region, along(pooled.centre, step));
  const multipliers = filled(margins.length, 0);
  for (const { row, multiplier } of active) {
    if (row.kind === "constraint") multipliers[row.index] = multiplier;
    if (row.kind === "bound") point[row.index] = (row.normal[row.index]! > 0 ? region.upper : region.lower)[row.index]!;
  }
  return { step, point, active, multipliers, relaxed };
}
