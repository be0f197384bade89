import { MonroError } from "@monro/simulation";
import { project } from "../geometry/region.ts";
import { diagonalMetric, filled, minus, type Vector } from "../geometry/vectors.ts";
import type { GainRule, Position } from "./gain-rule.ts";

/** One iteration of Robbins and Monro (1951): theta less the rule's step, projected on the region. */
export function takeStep<State>(
  rule: GainRule<State>,
  before: State,
  gradient: Vector,
  position: Position,
): { theta: Vector; state: State } {
  const { n, theta, region } = position;
  const { step, state, metric } = rule.update(before, gradient, position);
  const { lower, upper } = region;
  const target = minus(theta, step);
  const isBox = region.sums.length + region.limits.length === 0;
  let isInside = isBox;
  for (let i = 0; i < target.length; i++) {
    const value = target[i]!;
    if (!Number.isFinite(value)) {
      const place = `at iteration ${n}, from (${theta.slice(0, 6).join(", ")})`;
      throw new MonroError(
        "run",
        `The gain led to a step that is not finite ${place}. Lower the gain or leave it out, or set bounds.`,
      );
    }
    isInside &&= value >= lower[i]! && value <= upper[i]!;
  }
  if (isInside) return { theta: target, state };
  // A plain multiple of the gradient is projected in the plain metric, as any other would move the limit point.
  const distance = metric ?? (isBox ? undefined : diagonalMetric(filled(theta.length, 1)));
  return { theta: project(region, target, distance) ?? theta, state };
}
