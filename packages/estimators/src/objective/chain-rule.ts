import { MonroError } from "@monro/simulation";
import { type JointEstimate, varianceOf } from "@monro/statistics";
import { parameterScale } from "../parameter-scale.ts";
import type { Quantities } from "./quantities.ts";

type Vector = readonly number[];

/** Steps as shares of a number's size: near the cube root of ε for slopes, and wider for the change of a slope. */
const STEP = 2 ** -16;
const CURVATURE_STEP = 2 ** -10;
/** What is allowed for rounding in a number found by differences, as a share of the terms that make it up. */
const ROUNDING = 1e-9;

/** Σ weight × vector */
function mix(...terms: readonly (readonly [weight: number, vector: Vector])[]): number[] {
  return terms[0]![1].map((_, index) => terms.reduce((sum, [weight, vector]) => sum + weight * vector[index]!, 0));
}

/** The derivative of a function at 0, to second order, from steps within [low, high]. One-sided where it must be. */
function derivative(of: (offset: number) => Vector, step: number, low = -Infinity, high = Infinity): number[] {
  const difference = (to: Vector, from: Vector): number[] => to.map((value, index) => value - from[index]!);
  if (-step >= low && step <= high) {
    const central = difference(of(step), of(-step));
    if (central.every(Number.isFinite)) return mix([1 / (2 * step), central]);
  }
  const [inward, base] = [high >= -low ? step : -step, of(0)];
  return mix([2 / inward, difference(of(inward), base)], [-0.5 / inward, difference(of(2 * inward), base)]);
}

/** The objective and constraints near one theta, with their partial derivatives by differences. They cost no work. */
class Partials {
  readonly #quantities: Quantities;
  readonly #theta: Vector;
  readonly #sizes: Vector;
  readonly #parameters = new Map<string, ReturnType<Quantities["subject"]["problem"]["parametersAt"]>>();

  constructor(quantities: Quantities, theta: Vector, sizes: Vector) {
    this.#quantities = quantities;
    this.#theta = theta;
    this.#sizes = sizes;
  }

  at(means: Vector, coordinate = 0, offset = 0): number[] {
    const key = offset === 0 ? "" : `${coordinate} ${offset}`;
    const theta = offset === 0 ? this.#theta : this.#theta.with(coordinate, this.#theta[coordinate]! + offset);
    if (!this.#parameters.has(key)) this.#parameters.set(key, this.#quantities.subject.problem.parametersAt(theta));
    return this.#quantities.at(means, theta, this.#parameters.get(key));
  }

  /** A function's derivative in one output's mean. */
  inMean(of: (means: Vector) => Vector, means: Vector, output: number, share = STEP): number[] {
    const step = share * 2 ** Math.round(Math.log2(this.#sizes[output]!));
    return derivative((offset) => of(means.with(output, means[output]! + offset)), step);
  }

  /** `[output][quantity]` */
  inMeans(means: Vector): number[][] {
    return means.map((_, output) => this.inMean((near) => this.at(near), means, output));
  }

  /** `[coordinate][quantity]` */
  inTheta(means: Vector, dimension: number): number[][] {
    return this.#quantities.subject.problem.coordinates.slice(0, dimension).map((coordinate, index) => {
      const value = this.#theta[index]!;
      const size = Math.min(
        parameterScale(coordinate, value),
        Math.max(Math.abs(value), 1e-4 * Math.abs(coordinate.start)) || Infinity,
      );
      const step = STEP * 2 ** Math.round(Math.log2(size));
      return derivative(
        (offset) => this.at(means, index, offset),
        step,
        coordinate.min - value,
        coordinate.max - value,
      );
    });
  }
}

/** Thrown where the objective or a constraint has no finite value or slope at the estimated means. */
export class UndefinedObjective extends MonroError {}

function requireFinite(
  quantities: Quantities,
  theta: Vector,
  means: Vector,
  columns: readonly Vector[],
  fault: string,
): void {
  const wrong = columns
    .map((column) => column.findIndex((value) => !Number.isFinite(value)))
    .find((index) => index >= 0);
  if (wrong === undefined) return;
  const { problem, outputs } = quantities.subject;
  const shown = means.map((mean, output) => `${outputs ? `mean.${outputs[output]}` : "mean"} = ${mean}`);
  const where = [...shown, problem.describe(theta)].filter(Boolean).join(", ");
  throw new UndefinedObjective(
    "run",
    `${quantities.nameOf(wrong)} ${fault.replace("%", String(columns[0]![wrong]))} at ${where}.`,
  );
}

/**
 * From the outputs' means and slopes to those of the objective, the constraints and the outputs, in this order, by the
 * chain rule and the delta method. `anchor` gives the means at which to take the objective's derivatives: a small
 * batch's own means are correlated with its slopes, and would bias the product.
 */
export function applyObjective(
  quantities: Quantities,
  theta: Vector,
  outputs: JointEstimate,
  anchor?: Vector,
): JointEstimate {
  const width = quantities.subject.outputs?.length ?? 1;
  const dimension = outputs.value.length / width - 1;
  const own = outputs.value.slice(0, width);
  const means = anchor ?? own;
  const sizes = means.map((mean, output) => Math.max(Math.abs(mean), Math.sqrt(varianceOf(outputs, output))) || 1);
  const partials = new Partials(quantities, theta, sizes);
  const centre = partials.at(means);
  requireFinite(quantities, theta, means, [centre], "is %");
  const [inMeans, inTheta] = [partials.inMeans(means), partials.inTheta(means, dimension)];
  requireFinite(quantities, theta, means, [...inMeans, ...inTheta], "has no finite derivative");

  const weigh = (weights: readonly Vector[], quantity: number, numbers: Vector, at: number, stride: number): number => {
    let sum = 0;
    for (let output = 0; output < width; output++) sum += weights[output]![quantity]! * numbers[at + output * stride]!;
    return sum;
  };
  const slopesOf = (
    weights: readonly Vector[],
    numbers: Vector,
    direct: (quantity: number, coordinate: number) => number,
  ) =>
    centre.flatMap((_, quantity) =>
      inTheta.map(
        (_, coordinate) =>
          weigh(weights, quantity, numbers, width + coordinate, dimension) + direct(quantity, coordinate),
      ),
    );
  const gradientAt = (near: Vector): number[] => {
    const direct = partials.inTheta(near, dimension);
    return slopesOf(partials.inMeans(near), outputs.value, (quantity, coordinate) => direct[coordinate]![quantity]!);
  };
  // How the gradient moves with each mean: the part of its error that a ratio or a product adds.
  const uncertain = dimension > 0 && outputs.freedom > 0;
  const bends = means.map((_, output) => (uncertain ? partials.inMean(gradientAt, means, output, CURVATURE_STEP) : []));
  const linear = (numbers: Vector, size: (weight: number) => number): number[] => {
    const weights = inMeans.map((column) => column.map(size));
    const bend = (quantity: number, coordinate: number): number =>
      bends.reduce(
        (sum, column, output) => sum + size(column[quantity * dimension + coordinate] || 0) * numbers[output]!,
        0,
      );
    const values = centre.map((_, quantity) => weigh(weights, quantity, numbers, 0, 1));
    return values.concat(numbers.slice(0, width), slopesOf(weights, numbers, bend), numbers.slice(width));
  };

  const values = centre.map((value, quantity) => value + weigh(inMeans, quantity, mix([1, own], [-1, means]), 0, 1));
  const gradient = slopesOf(inMeans, outputs.value, (quantity, coordinate) => inTheta[coordinate]![quantity]!);
  const rounding = quantities.subject.problem.model.objective ? ROUNDING : 0;
  const slopesFrom = centre.length + width;
  return {
    value: values.concat(own, gradient, outputs.value.slice(width)),
    errors: outputs.errors.map((part) => linear(part, (weight) => weight)),
    freedom: outputs.freedom,
    bias: linear(outputs.bias, Math.abs).map(
      (bias, index) => bias + rounding * Math.abs(gradient[index - slopesFrom] ?? 0),
    ),
  };
}

/** Tries a second anchor where the first fails: a small batch may miss a rare output, and so leave a ratio undefined. */
export function applyObjectiveNear(
  quantities: Quantities,
  theta: Vector,
  outputs: JointEstimate,
  [anchor, fallback]: readonly [Vector | undefined, Vector | undefined],
): JointEstimate {
  try {
    return applyObjective(quantities, theta, outputs, anchor);
  } catch (thrown) {
    if (!(thrown instanceof UndefinedObjective)) throw thrown;
    return applyObjective(quantities, theta, outputs, fallback);
  }
}
