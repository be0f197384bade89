import { sum } from "@monro/statistics";
import { Matrix } from "ml-matrix";
import type { Sum } from "../../../geometry/region.ts";
import { dot, type Metric, matrixMetric, scaled, times, type Vector } from "../../../geometry/vectors.ts";
import { fitSecants } from "./secant-fit.ts";
import { eigenpairsOf, fromEigenpairs, matrixOf, quadraticForm } from "./symmetric.ts";

/** A Hessian that has been made positive definite, and how far it can be trusted. */
export interface Curvature {
  readonly diagonal: Vector;
  readonly inverse: Metric;
  /** step′ H step */
  along(step: Vector): number;
  /** The doubt about `along`: its noise, and what was added to make it positive. */
  doubt(step: Vector): number;
}

export interface CurvatureData {
  /** Each move, with the change in gradient that it caused and the weight that it deserves. */
  readonly secants: readonly { readonly move: Vector; readonly change: Vector; readonly weight: number }[];
  /** The usual length of a move in each coordinate. */
  readonly widths: Vector;
  readonly sums: readonly Sum[];
  /** The least curvature to assume in each coordinate. It keeps a step finite where the function is linear. */
  readonly floor: Vector;
}

/** The least eigenvalue, beside a diagonal of 1, that rounding lets a fit resolve. */
const LEAST_EIGENVALUE = 1e-8;

/** A secant of more than so many widths spans other curvatures, so it counts as one slope and not by its leverage. */
export const LONGEST_SECANT = 4;

/** The orthogonal projection on the moves that keep every sum, in units of the widths. */
function planeOf(sums: readonly Sum[], widths: Vector): Matrix {
  const plane = Matrix.eye(widths.length);
  for (const { coordinates } of sums) {
    const length = sum(coordinates.map((i) => widths[i]! ** 2));
    for (const i of coordinates)
      for (const j of coordinates) plane.set(i, j, plane.get(i, j) - (widths[i]! * widths[j]!) / length);
  }
  return plane;
}

function fitInWidths({ secants, widths }: CurvatureData, plane: Matrix) {
  const moves = secants.map(({ move }) => move.map((length, i) => length / widths[i]!));
  const roots = secants.map(({ weight }, k) =>
    Math.sqrt(weight / Math.max(LONGEST_SECANT ** 2, dot(moves[k]!, moves[k]!) / widths.length)),
  );
  const changes = secants.map(({ change }, k) => scaled(times(change, widths), roots[k]!));
  return fitSecants({
    moves: new Matrix(moves.map((move, k) => scaled(move, roots[k]!))),
    changes: new Matrix(changes).mmul(plane),
    plane,
  });
}

/** Fits the Hessian to secants, and raises each eigenvalue to its own size, or to its noise if that is more. */
export function fitCurvature(data: CurvatureData): Curvature {
  const { widths, floor } = data;
  const size = widths.length;
  const plane = planeOf(data.sums, widths);
  const fit = fitInWidths(data, plane);
  const onPlane = plane.mmul(fit.hessian).mmul(plane);
  const spreadOf = (direction: Vector) => fit.spread(plane.mmul(Matrix.columnVector([...direction])).to1DArray());

  // Across a sum nothing was measured and nothing will move, so any curvature of the usual size serves there.
  const across = Matrix.eye(size).sub(plane);
  const level = across.diag().map((share, i) => (share > 0 ? Math.abs(onPlane.get(i, i)) : 0));
  const measured = Matrix.add(onPlane, across.mmul(Matrix.diag(level)).mmul(across));
  const units = widths.map((width, i) =>
    Math.sqrt(Math.max(Math.abs(measured.get(i, i)), fit.spread(plane.getRow(i)), floor[i]! * width ** 2)),
  );
  const balanced = matrixOf(size, (i, j) => (measured.get(i, j) + measured.get(j, i)) / (2 * units[i]! * units[j]!));
  const isFloored = units.map((unit, i) => unit ** 2 <= 1.001 * floor[i]! * widths[i]! ** 2);

  const pairs = eigenpairsOf(balanced).map(({ value, vector }) => {
    const noise = spreadOf(vector.map((x, i) => x / units[i]!));
    const floored = sum(vector.map((x, i) => (isFloored[i] ? x * x : 0)));
    return { vector, raw: value, value: Math.max(Math.abs(value), noise, floored, LEAST_EIGENVALUE) };
  });
  const toUnits = units.map((unit, i) => unit / widths[i]!);
  const build = (weight: (pair: (typeof pairs)[number]) => number, factors: Vector) =>
    fromEigenpairs(
      size,
      pairs.map((pair) => ({ value: weight(pair), vector: times(pair.vector, factors) })),
    );
  const hessian = build(({ value }) => value, toUnits);
  const invented = build(({ value, raw }) => value - raw, toUnits);
  const inverse = build(
    ({ value }) => 1 / value,
    toUnits.map((factor) => 1 / factor),
  );
  return {
    diagonal: hessian.diag(),
    inverse: matrixMetric(inverse.to2DArray()),
    along: (step) => quadraticForm(hessian, step),
    doubt: (step) => Math.hypot(spreadOf(step.map((x, i) => x / widths[i]!)), quadraticForm(invented, step)),
  };
}
