import type { Coordinate, ParameterValues } from "@monro/simulation";
import { parameterScale } from "../parameter-scale.ts";
import type { Quantities } from "./quantities.ts";

export type Vector = readonly number[];

/** A step as a share of a number's size: near the cube root of ε. */
const STEP = 2 ** -16;
/** A step over which the slope changes by more than this share is narrowed, until two slopes agree this well. */
const BEND = 2 ** -7;
const AGREEMENT = 1e-7;
const NARROWING = 2 ** -4;
const MOST_NARROWINGS = 7;

/** A power of two, so that it adds exactly. */
function stepOf(size: number, share: number): number {
  return share * 2 ** Math.round(Math.log2(size));
}

type Curve = (offset: number) => Vector;

function centralSlopes(of: Curve, step: number): number[] {
  const below = of(-step);
  return of(step).map((above, index) => (above - below[index]!) / (2 * step));
}

/** Narrows the step for as long as that brings successive slopes closer, which it does until rounding takes over. */
function narrowed(of: Curve, step: number, widest: Vector): number[] {
  const ladder = [widest];
  const slopeAt = (rung: number, index: number): number => {
    ladder[rung] ??= centralSlopes(of, step * NARROWING ** rung);
    return ladder[rung][index]!;
  };
  return widest.map((_, index) => {
    const gap = (rung: number): number => Math.abs(slopeAt(rung, index) - slopeAt(rung + 1, index));
    const improves = (rung: number): boolean =>
      !Number.isFinite(gap(rung)) ||
      (gap(rung) > AGREEMENT * Math.abs(slopeAt(rung, index)) &&
        gap(rung + 1) < gap(rung) &&
        slopeAt(rung + 2, index) !== 0);
    let rung = 0;
    while (rung < MOST_NARROWINGS && improves(rung)) rung++;
    return slopeAt(rung, index);
  });
}

/**
 * The derivative of a function at 0, where it is `centre`, to second order, from steps within [low, high]. One-sided
 * where it must be. A function may bend on a scale far below its argument's size, as √(mean.square − mean.x²) does.
 */
function derivative(of: Curve, centre: Vector, step: number, low = -Infinity, high = Infinity): number[] {
  if (-step >= low && step <= high) {
    const [below, above] = [of(-step), of(step)];
    const widest = above.map((value, index) => (value - below[index]!) / (2 * step));
    const isStraight = (slope: number, index: number): boolean =>
      Number.isFinite(slope) &&
      Math.abs(above[index]! + below[index]! - 2 * centre[index]!) <= BEND * Math.abs(slope) * step;
    const central = widest.every(isStraight) ? widest : narrowed(of, step, widest);
    if (central.every(Number.isFinite)) return central;
  }
  const inward = high >= -low ? step : -step;
  const [near, far] = [of(inward), of(2 * inward)];
  return centre.map((base, index) => (2 * (near[index]! - base) - (far[index]! - base) / 2) / inward);
}

/** Close to 0 an objective such as 1/θ bends on the scale of θ itself. */
function sizeOf(coordinate: Coordinate, value: number): number {
  const own = Math.max(Math.abs(value), 1e-4 * Math.abs(coordinate.start));
  return Math.min(parameterScale(coordinate, value), own || Infinity);
}

/** The objective and constraints near one theta, with their partial derivatives by differences. They cost no work. */
export class Partials {
  readonly #quantities: Quantities;
  readonly #theta: Vector;
  readonly #meanSizes: Vector;
  readonly #parameters = new Map<string, ParameterValues>();

  constructor(quantities: Quantities, theta: Vector, meanSizes: Vector) {
    this.#quantities = quantities;
    this.#theta = theta;
    this.#meanSizes = meanSizes;
  }

  /** `[quantity]`, with one coordinate of theta moved if need be. */
  at(means: Vector, coordinate = 0, offset = 0): number[] {
    const key = offset === 0 ? "" : `${coordinate} ${offset}`;
    const theta = offset === 0 ? this.#theta : this.#theta.with(coordinate, this.#theta[coordinate]! + offset);
    if (!this.#parameters.has(key)) this.#parameters.set(key, this.#quantities.subject.problem.parametersAt(theta));
    return this.#quantities.at(means, theta, this.#parameters.get(key));
  }

  /** `[output][number]`: the derivatives of any function of the means; by default, of the quantities. */
  inMeans(means: Vector, of = (near: Vector): Vector => this.at(near), share = STEP): number[][] {
    const centre = of(means);
    return means.map((mean, output) =>
      derivative((offset) => of(means.with(output, mean + offset)), centre, stepOf(this.#meanSizes[output]!, share)),
    );
  }

  /** `[coordinate][quantity]`, never from outside the bounds. */
  inTheta(means: Vector, dimension: number): number[][] {
    if (dimension === 0) return [];
    const centre = this.at(means);
    return this.#quantities.subject.problem.coordinates.slice(0, dimension).map((coordinate, index) => {
      const value = this.#theta[index]!;
      const step = stepOf(sizeOf(coordinate, value), STEP);
      return derivative(
        (offset) => this.at(means, index, offset),
        centre,
        step,
        coordinate.min - value,
        coordinate.max - value,
      );
    });
  }
}
