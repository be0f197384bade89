import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Vector } from "../../../geometry/vectors.ts";

export interface Eigenpair {
  readonly value: number;
  readonly vector: Vector;
}

export function matrixOf(size: number, entry: (row: number, column: number) => number): Matrix {
  const matrix = new Matrix(size, size);
  for (let row = 0; row < size; row++)
    for (let column = 0; column < size; column++) matrix.set(row, column, entry(row, column));
  return matrix;
}

export function eigenpairsOf(symmetric: Matrix): Eigenpair[] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return realEigenvalues.map((value, index) => ({ value, vector: eigenvectorMatrix.getColumn(index) }));
}

/** Σ value × vector vector′ */
export function fromEigenpairs(size: number, pairs: readonly Eigenpair[]): Matrix {
  return matrixOf(size, (row, column) => {
    let total = 0;
    for (const { value, vector } of pairs) total += value * vector[row]! * vector[column]!;
    return total;
  });
}

/** The inverse of a positive semidefinite matrix on its range, and its rank. */
export function inverseOnRange(symmetric: Matrix): { inverse: Matrix; rank: number } {
  const pairs = eigenpairsOf(symmetric);
  const least = 1e-11 * Math.max(...pairs.map(({ value }) => value));
  const kept = pairs.filter(({ value }) => value > least).map(({ value, vector }) => ({ value: 1 / value, vector }));
  return { inverse: fromEigenpairs(symmetric.rows, kept), rank: kept.length };
}

/** vector′ matrix vector */
export function quadraticForm(matrix: Matrix, vector: Vector): number {
  let total = 0;
  for (let row = 0; row < vector.length; row++) {
    if (vector[row] === 0) continue;
    for (let column = 0; column < vector.length; column++)
      total += vector[row]! * matrix.get(row, column) * vector[column]!;
  }
  return total;
}
