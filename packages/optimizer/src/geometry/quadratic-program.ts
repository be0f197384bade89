import { Matrix, solve } from "ml-matrix";
import { along, combination, dot, filled, type Metric, scaled, type Vector } from "./vectors.ts";

/** normal · step ≤ limit, or = limit. */
export interface Row {
  readonly normal: Vector;
  readonly limit: number;
  readonly equality?: boolean;
}

export interface Solution<Kind extends Row> {
  readonly step: Vector;
  /** The rows that hold the step back, each with its Lagrange multiplier. */
  readonly active: readonly { readonly row: Kind; readonly multiplier: number }[];
}

/** A row scaled to unit length in the metric, and turned so that it is violated from above. */
interface Face<Kind extends Row> {
  readonly row: Kind;
  readonly factor: number;
  readonly normal: Vector;
  /** metric(normal) */
  readonly push: Vector;
  weight: number;
}

/** A unit normal with less than this outside the span of the active ones depends on them. */
const DEPENDENT = 1e-12;
const ROUNDING = 1e-12;
/** A dependent row that is missed by less than this share of the way so far is implied by the others. */
const IMPLIED = 1e-9;

/**
 * The step nearest to `free`, in the metric, that meets the rows; `undefined` where none does. With the inverse Hessian
 * as metric and Newton's step as `free`, it minimises a quadratic. The dual method of Goldfarb and Idnani (1983).
 */
export function nearestStep<Kind extends Row>(
  free: Vector,
  metric: Metric,
  rows: readonly Kind[],
): Solution<Kind> | undefined {
  let step = free;
  let faces: Face<Kind>[] = [];
  let gram: Vector[] = [];
  let pending = rows;
  for (let turn = 0; turn < 10 * rows.length + 10; turn++) {
    const row = pending.find((row) => !faces.some((face) => face.row === row) && isViolated(row, step, free));
    if (!row) return { step, active: faces.map(({ row, weight, factor }) => ({ row, multiplier: weight * factor })) };
    const entering = faceOf(row, step, metric);
    if (!entering) return undefined;

    while (!faces.includes(entering)) {
      const shares = sharesOf(faces, gram, entering);
      const direction = combination([entering.push, ...faces.map(({ push }) => push)], [1, ...scaled(shares, -1)]);
      const progress = dot(direction, entering.normal);
      const distance = faces.reduce((total, { weight }) => total + Math.abs(weight), 0);
      if (
        progress <= DEPENDENT &&
        entering.weight === 0 &&
        entering.factor * excessOf(row, step) <= IMPLIED * distance
      ) {
        pending = pending.filter((other) => other !== row);
        break;
      }
      const full = progress > DEPENDENT ? (entering.factor * excessOf(row, step)) / progress : Infinity;
      const releases = faces.map(({ row, weight }, at) =>
        !row.equality && shares[at]! > ROUNDING ? weight / shares[at]! : Infinity,
      );
      const length = Math.min(full, ...releases);
      if (!(length < Infinity)) return undefined;

      if (full < Infinity) step = along(step, direction, -length);
      for (const [at, face] of faces.entries()) face.weight -= length * shares[at]!;
      entering.weight += length;
      if (length === full) {
        faces = [...faces, entering];
        gram = bordered(gram, faces);
      } else {
        const leaving = releases.indexOf(length);
        faces = faces.toSpliced(leaving, 1);
        gram = gram.toSpliced(leaving, 1).map((products) => products.toSpliced(leaving, 1));
      }
    }
  }
  return undefined;
}

function excessOf({ normal, limit }: Row, step: Vector): number {
  return dot(normal, step) - limit;
}

function isViolated(row: Row, step: Vector, free: Vector): boolean {
  const excess = row.equality ? Math.abs(excessOf(row, step)) : excessOf(row, step);
  if (!(excess > 0)) return false;
  const size = row.normal.reduce((sum, a, i) => sum + Math.abs(a) * (Math.abs(step[i]!) + Math.abs(free[i]!)), 0);
  return excess > ROUNDING * size;
}

function faceOf<Kind extends Row>(row: Kind, step: Vector, metric: Metric): Face<Kind> | undefined {
  const push = metric(row.normal);
  const factor = Math.sign(excessOf(row, step)) / Math.sqrt(dot(push, row.normal));
  if (!Number.isFinite(factor)) return undefined;
  return { row, factor, normal: scaled(row.normal, factor), push: scaled(push, factor), weight: 0 };
}

/** The Gram matrix of the faces' normals in the metric, from that of all but the last. */
function bordered(gram: readonly Vector[], faces: readonly Face<Row>[]): Vector[] {
  const last = faces.at(-1)!;
  const rows = gram.map((products, at) => [...products, dot(faces[at]!.push, last.normal)]);
  return [...rows, faces.map(({ normal }) => dot(last.push, normal))];
}

/** How much of each active normal the entering one contains. */
function sharesOf(faces: readonly Face<Row>[], gram: Vector[], entering: Face<Row>): Vector {
  if (faces.length === 0) return [];
  const overlaps = faces.map(({ push }) => dot(push, entering.normal));
  if (faces.length === 1) return overlaps;
  return solve(new Matrix(gram), Matrix.columnVector(overlaps)).to1DArray();
}

/** The row that keeps one coordinate of a step at most (`side` 1) or at least (`side` −1) at `end`. */
export function sideRow(dimension: number, coordinate: number, side: number, end: number): Row {
  return { normal: filled(dimension, 0).with(coordinate, side), limit: side * end };
}
