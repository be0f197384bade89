import { sum } from "@monro/statistics";
import type { GainRule } from "../../gains/gain-rule.ts";
import { combination, dot, type Metric, minus, scaled, type Vector } from "../../geometry/vectors.ts";
import { eigenpairsOf, matrixOf } from "../newton/local/symmetric.ts";

/**
 * The multiplier is sought between 2^−16 and 2^16 over the largest eigenvalue, and found to 2%. A larger one would lean on
 * directions that so few samples hardly know.
 */
const [WIDEST, BISECTIONS] = [16, 10];

function longestOf(step: Vector, scale: Vector): number {
  return step.reduce((most, length, i) => Math.max(most, Math.abs(length) / scale[i]!), 0);
}

/** The step (D⁻¹ + μF)⁻¹ D⁻¹ step, by Woodbury's identity, with the μ that brings its summed squared changes to the limit. */
function bent(step: Vector, metric: Metric, scores: readonly Vector[], limit: number): Vector {
  const changes = scores.map((score) => dot(score, step));
  const pulls = scores.map(metric);
  const gram = scores.map((score, row) => pulls.slice(0, row + 1).map((pull) => dot(score, pull)));
  const parts = eigenpairsOf(matrixOf(scores.length, (row, column) => gram[row]![column] ?? gram[column]![row]!)).map(
    ({ value, vector }) => ({ value: Math.max(0, value), vector, change: dot(vector, changes) }),
  );
  const largest = Math.max(...parts.map(({ value }) => value));
  const isTooLong = (multiplier: number): boolean =>
    sum(parts.map(({ value, change }) => (change / (1 + multiplier * value)) ** 2)) > limit;
  let [low, high] = [-WIDEST, WIDEST];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (low + high) / 2;
    [low, high] = isTooLong(2 ** middle / largest) ? [middle, high] : [low, middle];
  }
  const weights = combination(
    parts.map(({ vector }) => vector),
    parts.map(({ value, change }) => change / (largest / 2 ** high + value)),
  );
  return minus(step, combination(pulls, weights));
}

/**
 * Keeps a rule's steps within a trust region on the policy (Schulman et al. 2015): step′ F step ≤ radius², which is twice
 * the Kullback–Leibler divergence that a step causes. The Fisher information F is the mean outer product of `scores`.
 *
 * A step that is too long gives way to the nearest that fits, in the rule's own metric D. That leans towards the natural
 * gradient, so inputs that are large or correlated cannot make every choice sure before the others have been learned.
 */
export function trusting<State>(rule: GainRule<State>, scores: readonly Vector[], radius: number): GainRule<State> {
  const limit = scores.length * radius ** 2;
  const changeOf = (step: Vector): number => sum(scores.map((score) => dot(score, step) ** 2));
  return {
    init: rule.init,
    update(state, gradient, position) {
      const update = rule.update(state, gradient, position);
      if (!(changeOf(update.step) > limit)) return update;
      const { scale } = position.region;
      const step = bent(update.step, update.metric!, scores, limit);
      // A coordinate with hardly any slope has a huge gain, and must not take up all the bending.
      const share = Math.min(
        1,
        longestOf(update.step, scale) / longestOf(step, scale),
        Math.sqrt(limit / changeOf(step)),
      );
      return { ...update, step: share > 0 ? scaled(step, share) : scaled(update.step, 0) };
    },
  };
}
