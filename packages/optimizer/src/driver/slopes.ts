import { type Observation, slopeIndex } from "@monro/statistics";
import type { Vector } from "../geometry/vectors.ts";
import type { Reply, Task } from "./task.ts";

/** How the numbers of an observation are laid out. Quantity 0 is the objective, and 1 + j is constraint j. */
export interface Shape {
  readonly quantities: number;
  readonly dimension: number;
}

/** One quantity's gradient, from the values of an observation or from a part of its error. */
export function slopesOf(numbers: Vector, { quantities, dimension }: Shape, quantity: number): Vector {
  const first = slopeIndex(quantities, dimension, quantity, 0);
  return numbers.slice(first, first + dimension);
}

/** The gradient of objective + Σ multiplier × constraint. */
export function lagrangianSlopes(numbers: Vector, shape: Shape, multipliers: Vector): Vector {
  const slopes = [...slopesOf(numbers, shape, 0)];
  multipliers.forEach((multiplier, constraint) => {
    if (multiplier === 0) return;
    for (const [i, slope] of slopesOf(numbers, shape, 1 + constraint).entries()) slopes[i]! += multiplier * slope;
  });
  return slopes;
}

/** Negates an objective that is to be maximised, and drops the errors of the outputs' slopes, which nothing reads. */
export function replyOf(observation: Observation, theta: Vector, task: Task): Reply {
  const { quantities, estimate } = observation;
  const isObjective = (index: number) => index === 0 || (index >= quantities && index < quantities + task.dimension);
  const oriented = (numbers: Vector) =>
    task.goal === "maximize" ? numbers.map((number, index) => (isObjective(index) ? -number : number)) : numbers;
  const needed = slopeIndex(quantities, task.dimension, 1 + task.constraintNames.length, 0);
  const errors = estimate.errors.map((part) => oriented(part.length > needed ? part.slice(0, needed) : part));
  return { ...observation, theta, estimate: { ...estimate, value: oriented(estimate.value), errors } };
}
