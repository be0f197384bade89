import { range, slopeIndex, sum } from "@monro/statistics";
import { lagrangianSlopes, slopesOf } from "../../../driver/slopes.ts";
import { dot, filled, type Vector } from "../../../geometry/vectors.ts";
import type { LocalModel, NewtonStep, StepConstraint } from "./newton-step.ts";
import { type Response, responseOf } from "./response.ts";

/** A multiplier within so many standard errors of 0 may be chance. */
const SIGNIFICANT = 3;

/** Carries errors in the pooled observation over to the answer, to first order. */
export class Propagation {
  private readonly model: LocalModel;
  private readonly solution: NewtonStep;
  private readonly binding: readonly StepConstraint[];
  private readonly respond: Response;

  constructor(model: LocalModel, solution: NewtonStep, binding: readonly StepConstraint[]) {
    this.model = model;
    this.solution = solution;
    this.binding = binding;
    this.respond = responseOf(model.curvature.inverse, binding);
  }

  /** A quantity at the answer, from an observation's values or from a part of its error. */
  quantity(numbers: Vector, quantity: number): number {
    return numbers[quantity]! + dot(slopesOf(numbers, this.model.pooled.shape, quantity), this.solution.step);
  }

  of(part: Vector): ReturnType<Response> {
    const gradientError = lagrangianSlopes(part, this.model.pooled.shape, this.solution.multipliers);
    return this.respond(
      gradientError,
      this.binding.map(({ kind, index }) => (kind === "constraint" ? this.quantity(part, 1 + index) : 0)),
    );
  }

  /** The errors of the point, then of the quantities. The objective's includes the price of a constraint's error. */
  all(part: Vector): number[] {
    const { shape } = this.model.pooled;
    const errors = [...this.of(part).move];
    for (let q = 0; q < shape.quantities; q++) errors.push(this.quantity(part, q));
    for (const [j, multiplier] of this.solution.multipliers.entries())
      errors[shape.dimension]! += multiplier * errors[shape.dimension + 1 + j]!;
    return errors;
  }

  /** As `all`, for allowances for bias. Each may have either sign, so their effects add up by size. */
  allowances(bias: Vector): number[] {
    const { shape } = this.model.pooled;
    const { quantities, dimension } = shape;
    const { multipliers, step } = this.solution;
    const held = new Set(this.binding.filter(({ kind }) => kind === "constraint").map(({ index }) => index));
    const [none, totals] = [filled(bias.length, 0), filled(dimension + quantities, 0)];
    for (let q = 0; q < quantities; q++) {
      if (q === 0 || held.has(q - 1) || multipliers[q - 1]) {
        const indices = [q, ...range(slopeIndex(quantities, dimension, q, 0), dimension)];
        for (const index of indices.filter((index) => bias[index]! > 0))
          for (const [i, effect] of this.all(none.with(index, bias[index]!)).entries()) totals[i]! += Math.abs(effect);
      } else {
        // It does not move the point, so its bias stays its own.
        totals[dimension + q]! += bias[q]! + dot(slopesOf(bias, shape, q), step.map(Math.abs));
      }
    }
    return totals;
  }

  /** How the point moves with a unit of error in one partial derivative. */
  give(coordinate: number): Vector {
    return this.respond(filled(this.solution.step.length, 0).with(coordinate, -1), filled(this.binding.length, 0)).move;
  }
}

export function rootSumSquare(vectors: readonly Vector[], length: number): number[] {
  return Array.from({ length }, (_, i) => Math.sqrt(sum(vectors.map((vector) => vector[i]! ** 2))));
}

/** The constraints that the data press against beyond doubt. The optimum may well lie clear of the others. */
export function firmConstraints(model: LocalModel, solution: NewtonStep): StepConstraint[] {
  const binding = solution.active.map(({ row }) => row);
  if (binding.every(({ kind }) => kind === "sum")) return binding;
  const propagation = new Propagation(model, solution, binding);
  const { errors, bias } = model.pooled.estimate;
  const noises = rootSumSquare(
    [...errors, bias].map((part) => propagation.of(part).multipliers),
    binding.length,
  );
  // A constraint's multiplier is as noisy as its slope, but is not 0 for that: the objective's own pull shows the constraint.
  const pulls = solution.active.map(({ row }) => model.curvature.inverse(row.normal));
  const pullNoise = (k: number) => {
    const errorOf = (part: Vector) =>
      dot(pulls[k]!, slopesOf(part, model.pooled.shape, 0)) / dot(pulls[k]!, binding[k]!.normal);
    return Math.sqrt(sum(errors.map((part) => errorOf(part) ** 2)));
  };
  return binding.filter(({ kind }, k) => {
    const noise = kind === "constraint" ? Math.min(noises[k]!, pullNoise(k)) : noises[k]!;
    return kind === "sum" || solution.active[k]!.multiplier > SIGNIFICANT * noise;
  });
}
