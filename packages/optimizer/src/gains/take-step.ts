import { MonroError } from "@monro/simulation";
import { project, type Region } from "../geometry/region.ts";
import { diagonalMetric, filled, type Metric, minus, type Vector } from "../geometry/vectors.ts";
import type { GainRule, Position } from "./gain-rule.ts";

/** Whether the region is a box that holds the point. It is the usual case, and is kept short for speed. */
function isInBox({ lower, upper, sums, limits }: Region, point: Vector): boolean {
  let isInside = sums.length + limits.length === 0;
  for (let i = 0; i < point.length; i++) isInside &&= point[i]! > lower[i]! && point[i]! < upper[i]!;
  return isInside;
}

function projected(target: Vector, { n, theta, region }: Position, metric: Metric | undefined): Vector {
  if (!target.every(Number.isFinite)) {
    const place = `at iteration ${n}, from (${theta.slice(0, 6).join(", ")})`;
    throw new MonroError(
      "run",
      `The gain led to a step that is not finite ${place}. Lower the gain or leave it out, or set bounds.`,
    );
  }
  // A plain multiple of the gradient is projected in the plain metric, as any other would move the limit point.
  const isBox = region.sums.length + region.limits.length === 0;
  return project(region, target, metric ?? (isBox ? undefined : diagonalMetric(filled(theta.length, 1)))) ?? theta;
}

/** One iteration of Robbins and Monro (1951): theta less the rule's step, projected on the region. */
export function takeStep<State>(
  rule: GainRule<State>,
  before: State,
  gradient: Vector,
  position: Position,
): { theta: Vector; state: State } {
  const { step, state, metric } = rule.update(before, gradient, position);
  const target = minus(position.theta, step);
  return { theta: isInBox(position.region, target) ? target : projected(target, position, metric), state };
}
