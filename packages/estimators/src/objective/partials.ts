import type { Coordinate, ParameterValues } from "@monro/simulation";
import { parameterScale } from "../parameter-scale.ts";
import type { Arguments, Quantities } from "./quantities.ts";

export type Vector = readonly number[];

/** A step as a share of a number's size: near the cube root of ε. */
const STEP = 2 ** -16;
/** A step over which the slope changes by more than this share is narrowed, until two slopes agree this well. */
const BEND = 2 ** -7;
const AGREEMENT = 1e-7;
/** Seven narrowings by this factor end near the step at which rounding rules. */
const NARROWING = 2 ** -4;
const MOST_NARROWINGS = 7;
/** The step for the change of a slope, as a share of a number's size: wide beside the rounding in that slope. */
const CURVATURE_STEP = 2 ** -10;
/** A slope that changes by less than this share over such a step is constant. Its rounding is ε / STEP, or 1.5e-11. */
const STRAIGHT = 1e-9;

/** Differences call the objective twice for each argument. Beyond so many, one call of its slower lifted copy wins. */
const MOST_DIFFERENCED = 32;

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

/** The partial derivatives of the quantities in one output or coordinate. Most are 0, and are left out. */
export interface Column {
  /** The output or the coordinate. */
  readonly of: number;
  readonly quantities: readonly number[];
  readonly slopes: Vector;
}

function columnOf(of: number, all: Vector): Column {
  const quantities: number[] = [];
  for (let quantity = 0; quantity < all.length; quantity++) if (all[quantity] !== 0) quantities.push(quantity);
  return { of, quantities, slopes: quantities.map((quantity) => all[quantity]!) };
}

function transposed(rows: readonly ReadonlyMap<number, number>[], width: number): Omit<Column, "of">[] {
  const columns = Array.from({ length: width }, () => ({ quantities: [] as number[], slopes: [] as number[] }));
  for (const [quantity, row] of rows.entries()) {
    for (const [variable, slope] of row) {
      columns[variable]!.quantities.push(quantity);
      columns[variable]!.slopes.push(slope);
    }
  }
  return columns;
}

/** An output whose column changes with the point, and the quantities that are in that column anywhere near. */
export type Bending = Omit<Column, "slopes">;

/** A share from ½ to 1 for each index, with no pattern that a model could cancel: the golden ratio's multiples. */
function irregular(index: number): number {
  return 0.5 + (((index + 1) * 0.6180339887498949) % 1) / 2;
}

/** The objective and constraints near one point, with their partial derivatives. They cost no work. */
export class Partials {
  readonly centre: Vector;
  readonly #quantities: Quantities;
  readonly #means: Vector;
  readonly #meanSizes: Vector;
  readonly #theta: Vector;
  readonly #p: ParameterValues;
  readonly #arguments: Arguments;
  /** Where the arguments are many, the column of each coordinate and then of each output, if the code could be swept. */
  readonly #swept: readonly Omit<Column, "of">[] | undefined;

  constructor(quantities: Quantities, theta: Vector, means: Vector, meanSizes: Vector, read: Arguments) {
    this.#quantities = quantities;
    this.#theta = theta;
    this.#means = means;
    this.#meanSizes = meanSizes;
    this.#arguments = read;
    this.#p = quantities.subject.problem.parametersAt(theta);
    this.centre = quantities.at(means, theta, this.#p);
    const rows =
      read.outputs.length + read.coordinates.length > MOST_DIFFERENCED && quantities.sweptSlopes(means, theta);
    this.#swept = rows ? transposed(rows, quantities.subject.problem.dimension + means.length) : undefined;
  }

  inMeans(outputs = this.#arguments.outputs): Column[] {
    const [swept, { dimension }] = [this.#swept, this.#quantities.subject.problem];
    if (swept) return outputs.map((of) => ({ of, ...swept[dimension + of]! }));
    const near = [...this.#means];
    return outputs.map((output) => {
      const moved = (offset: number): Vector => {
        near[output] = this.#means[output]! + offset;
        return this.#quantities.at(near, this.#theta, this.#p);
      };
      const slopes = derivative(moved, this.centre, stepOf(this.#meanSizes[output]!, STEP));
      near[output] = this.#means[output]!;
      return columnOf(output, slopes);
    });
  }

  /** Never from outside the bounds. */
  inTheta(): Column[] {
    const { coordinates } = this.#arguments;
    const swept = this.#swept;
    if (swept) return coordinates.map((of) => ({ of, ...swept[of]! }));
    return coordinates.map((index) => {
      const [coordinate, value] = [this.#quantities.subject.problem.coordinates[index]!, this.#theta[index]!];
      const moved = (offset: number): Vector =>
        this.#quantities.at(this.#means, this.#theta.with(index, value + offset));
      const step = stepOf(sizeOf(coordinate, value), STEP);
      return columnOf(index, derivative(moved, this.centre, step, coordinate.min - value, coordinate.max - value));
    });
  }

  /** The outputs whose columns change nearby, as they do in a ratio. One step in every argument at once shows them. */
  bending(inMeans: readonly Column[]): Bending[] {
    const { coordinates } = this.#quantities.subject.problem;
    const theta = [...this.#theta];
    for (const index of this.#arguments.coordinates) {
      const [coordinate, value] = [coordinates[index]!, theta[index]!];
      const inward = coordinate.max - value < value - coordinate.min ? -1 : 1;
      theta[index]! += inward * CURVATURE_STEP * irregular(this.#means.length + index) * sizeOf(coordinate, value);
    }
    const means = this.#means.map((mean, at) => mean + CURVATURE_STEP * irregular(at) * this.#meanSizes[at]!);
    const sizes = this.centre.map(Math.abs);
    for (const { of, quantities, slopes } of inMeans)
      for (const [at, quantity] of quantities.entries())
        sizes[quantity]! += Math.abs(slopes[at]!) * this.#meanSizes[of]!;
    const isSame = (here: Column, { of, quantities, slopes }: Column): boolean =>
      quantities.length === here.quantities.length &&
      quantities.every(
        (quantity, at) =>
          quantity === here.quantities[at] &&
          Math.abs(slopes[at]! - here.slopes[at]!) * this.#meanSizes[of]! <= STRAIGHT * sizes[quantity]!,
      );
    const nearby = this.#movedTo(theta, means).inMeans();
    return nearby.flatMap((column, at) => {
      const here = inMeans[at]!;
      return isSame(here, column)
        ? []
        : { of: here.of, quantities: [...new Set([...here.quantities, ...column.quantities])] };
    });
  }

  /**
   * How the quantities' slopes in a coordinate move with some outputs' means, given the `rates` at which the means move
   * with that coordinate. Mixed derivatives are symmetric, so this is how those columns move along the coordinate.
   */
  bends(bending: readonly Bending[], index: number, rates: Vector): Column[] {
    const [coordinate, value] = [this.#quantities.subject.problem.coordinates[index]!, this.#theta[index]!];
    const isRead = this.#arguments.coordinates.includes(index);
    const reach = this.#arguments.outputs.reduce(
      (least, output) => Math.min(least, this.#meanSizes[output]! / Math.abs(rates[output]!)),
      sizeOf(coordinate, value),
    );
    if (!(reach > 0) || !(isRead || this.#arguments.outputs.some((output) => rates[output] !== 0))) return [];
    const outputs = bending.map(({ of }) => of);
    const moved = (offset: number): Vector => {
      const near = offset === 0 ? this : this.#movedAlong(isRead ? index : undefined, rates, offset);
      const [all, byQuantity] = [[] as number[], new Float64Array(this.centre.length)];
      for (const [column, { quantities, slopes }] of near.inMeans(outputs).entries()) {
        for (const [at, quantity] of quantities.entries()) byQuantity[quantity] = slopes[at]!;
        for (const quantity of bending[column]!.quantities) all.push(byQuantity[quantity]!);
        for (const quantity of quantities) byQuantity[quantity] = 0;
      }
      return all;
    };
    const room = isRead ? [coordinate.min - value, coordinate.max - value] : [];
    const all = derivative(moved, moved(0), stepOf(reach, CURVATURE_STEP), ...room).map((bend) => bend || 0);
    let next = 0;
    return bending.map(({ of, quantities }) => ({ of, quantities, slopes: quantities.map(() => all[next++]!) }));
  }

  #movedAlong(index: number | undefined, rates: Vector, offset: number): Partials {
    const theta = index === undefined ? this.#theta : this.#theta.with(index, this.#theta[index]! + offset);
    return this.#movedTo(
      theta,
      this.#means.map((mean, output) => mean + offset * rates[output]!),
    );
  }

  #movedTo(theta: Vector, means: Vector): Partials {
    return new Partials(this.#quantities, theta, means, this.#meanSizes, this.#arguments);
  }
}
