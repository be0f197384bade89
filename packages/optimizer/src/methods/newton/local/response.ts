import { Matrix } from "ml-matrix";
import { combination, dot, type Metric, matrixMetric, scaled, type Vector } from "../../../geometry/vectors.ts";
import type { StepConstraint } from "./newton-step.ts";
import { inverseOnRange } from "./symmetric.ts";

/** How the optimum and the multipliers move with an error in the gradient and in the constraints. */
export type Response = (gradientError: Vector, activeErrors: Vector) => { move: Vector; multipliers: Vector };

/** A part of a move that is this small beside its terms is what rounding left of their cancelling. */
const CANCELLED = 1e-11;

/** Solves the linearised optimality conditions, H move + A′ multipliers = −gradientError and A move = −activeErrors. */
export function responseOf(inverse: Metric, binding: readonly StepConstraint[]): Response {
  if (binding.length === 0) return (gradientError) => ({ move: scaled(inverse(gradientError), -1), multipliers: [] });

  const pushes = binding.map(({ normal }) => inverse(normal));
  const lengths = binding.map(({ normal }, k) => Math.sqrt(dot(normal, pushes[k]!)));
  const gram = binding.map(({ normal }, k) => pushes.map((push, l) => dot(normal, push) / (lengths[k]! * lengths[l]!)));
  const solve = matrixMetric(inverseOnRange(new Matrix(gram)).inverse.to2DArray());
  return (gradientError, activeErrors) => {
    const misses = pushes.map((push, k) => (activeErrors[k]! - dot(push, gradientError)) / lengths[k]!);
    const multipliers = solve(misses).map((multiplier, k) => multiplier / lengths[k]!);
    const pulled = inverse(gradientError);
    const move = combination(pushes, multipliers).map((pushed, i) =>
      Math.abs(pulled[i]! + pushed) > CANCELLED * Math.abs(pushed) ? -pulled[i]! - pushed : 0,
    );
    return { move, multipliers };
  };
}
