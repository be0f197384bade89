import { sum } from "@monro/statistics";
import { Matrix } from "ml-matrix";
import { dot, type Vector } from "../../../geometry/vectors.ts";
import { inverseOnRange, matrixOf, quadraticForm } from "./symmetric.ts";

/** A Hessian as the data give it, which need not be positive. */
export interface SecantFit {
  readonly hessian: Matrix;
  /** The standard error of direction′ hessian direction. */
  spread(direction: Vector): number;
}

/** Rows of moves and of the changes in gradient that they caused, each already times the root of its weight. */
interface Secants {
  readonly moves: Matrix;
  readonly changes: Matrix;
  /** Projects on the directions that the sums allow. */
  readonly plane: Matrix;
}

function fitDiagonal(
  { moves, changes, plane }: Secants,
  gram: Matrix,
): { diagonal: number[]; residuals: Matrix; variances: number[] } {
  const { inverse } = inverseOnRange(Matrix.mul(plane, gram));
  const products = Matrix.mul(moves, changes).sum("column");
  const diagonal = inverse.mmul(Matrix.columnVector(products)).to1DArray();
  const residuals = Matrix.sub(changes, moves.clone().mulRowVector(diagonal).mmul(plane));
  const noises = Matrix.mul(residuals, residuals).sum("column");
  const variances = noises.map((noise, i) =>
    moves.rows > 1 ? (noise / (moves.rows - 1)) * inverse.get(i, i) : diagonal[i]! ** 2,
  );
  return { diagonal, residuals, variances };
}

/** The variance of the true couplings around 0, by the method of moments, and never below that method's own error. */
function priorVariance(couplings: readonly { readonly value: number; readonly variance: number }[]): number {
  let prior = sum(couplings.map(({ value }) => value ** 2)) / couplings.length;
  for (let pass = 0; pass < 4 && prior > 0; pass++) {
    const weights = couplings.map(({ variance }) => (prior / (prior + variance)) ** 2);
    const excess =
      dot(
        weights,
        couplings.map(({ value, variance }) => value ** 2 - variance),
      ) / sum(weights);
    const noise =
      dot(
        weights,
        couplings.map(({ variance }) => variance),
      ) / sum(weights);
    prior = Math.max(excess, noise / Math.sqrt(couplings.length));
  }
  return prior;
}

/**
 * Least squares for change = hessian × move. It fits the diagonal first, which needs few secants, and then shrinks each
 * coupling towards 0 by its noise (James and Stein 1961), so that many parameters cost little where they barely interact.
 */
export function fitSecants(secants: Secants): SecantFit {
  const { moves } = secants;
  const size = moves.columns;
  const gram = moves.transpose().mmul(moves);
  const { diagonal, residuals, variances } = fitDiagonal(secants, gram);
  const diagonalSpread = (direction: Vector) => Math.sqrt(sum(direction.map((x, i) => x ** 4 * variances[i]!)));
  const diagonalFit = { hessian: Matrix.diag(diagonal), spread: diagonalSpread };
  if (size === 1 || moves.rows <= size) return diagonalFit;
  const { inverse, rank } = inverseOnRange(gram);
  if (moves.rows < rank + 2) return diagonalFit;

  const raw = residuals.transpose().mmul(moves).mmul(inverse);
  const left = Matrix.sub(residuals, moves.mmul(raw.transpose()));
  const noise = left
    .transpose()
    .mmul(left)
    .div(moves.rows - rank);
  const sizes = diagonal.map((value, i) => Math.sqrt(Math.max(Math.abs(value), Math.sqrt(variances[i]!))) || 1);
  // Each coupling is measured twice, in the row of either coordinate.
  const coupling = (i: number, j: number) => {
    const [ij, ji] = [noise.get(i, i) * inverse.get(j, j), noise.get(j, j) * inverse.get(i, i)];
    const share = ij + ji > 0 ? ji / (ij + ji) : 0.5;
    const unit = sizes[i]! * sizes[j]!;
    return {
      value: (share * raw.get(i, j) + (1 - share) * raw.get(j, i)) / unit,
      variance: (share * ij) / unit ** 2,
      unit,
    };
  };
  const couplings = diagonal.map((_, i) => diagonal.map((_, j) => coupling(i, j)));
  const prior = priorVariance(couplings.flatMap((row, i) => row.slice(0, i)));
  const trust = couplings.map((row) => row.map(({ variance }) => (variance > 0 ? prior / (prior + variance) : 1)));
  const rowTrust = trust.map((row, i) => (sum(row) - row[i]!) / (size - 1));
  const overall = sum(rowTrust) / size;

  const hessian = matrixOf(size, (i, j) => {
    const { value, unit } = couplings[i]![j]!;
    return i === j ? diagonal[i]! + rowTrust[i]! * value * unit : trust[i]![j]! * value * unit;
  });
  const spread = (direction: Vector) => {
    const full = Math.max(0, quadraticForm(noise, direction) * quadraticForm(inverse, direction));
    return Math.sqrt(overall ** 2 * full + (1 - overall) ** 2 * diagonalSpread(direction) ** 2);
  };
  return { hessian, spread };
}
