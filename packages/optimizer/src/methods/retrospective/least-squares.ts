import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Vector } from "../../geometry/vectors.ts";
import type { Rival } from "./candidate.ts";

/** The terms of a model that are not 0 at some point: the position of each among the coefficients, and its size. */
export type Terms = readonly (readonly [term: number, size: number])[];

/** Makes a fit unique where moves were blocked or left out. It prefers no curvature to no slope. */
export const RIDGE = { slope: 1e-7, curvature: 1e-3 };

/** The terms that differ between two points. Of a move along one axis that leaves a few, however far off it was made. */
function changeIn(from: Terms, to: Terms): Terms {
  const sizes = new Map(to);
  for (const [term, size] of from) sizes.set(term, (sizes.get(term) ?? 0) - size);
  return [...sizes].filter(([, size]) => size !== 0);
}

/**
 * Fits a model to the rivals' paired differences from the leader, weighted by their work, with one ridge for each
 * coefficient. Gives `[coefficient][quantity]`, where the objective comes before the constraints on means.
 */
export function fitDifferences(
  rivals: readonly Rival[],
  termsAt: (theta: Vector) => Terms,
  ridges: Vector,
  quantities: number,
): number[][] {
  const normal = ridges.map((ridge, row) => ridges.map((_, column) => (row === column ? ridge : 0)));
  const moments = ridges.map(() => new Array<number>(quantities).fill(0));
  const measured = rivals.filter(({ excess }) => excess.work > 0);
  const least = Math.min(...measured.map(({ excess }) => excess.work));
  for (const { theta, from, excess, shifts } of measured) {
    const terms = from ? changeIn(termsAt(from), termsAt(theta)) : termsAt(theta);
    const changes = [excess, ...shifts].map(({ value }) => value);
    for (const [row, left] of terms) {
      for (const [column, right] of terms) normal[row]![column]! += (excess.work / least) * (left * right);
      for (let q = 0; q < quantities; q++) moments[row]![q]! += (excess.work / least) * left * changes[q]!;
    }
  }
  // Rounding must leave the matrix symmetric and positive definite, however large the weights are.
  const exact = normal.map((row, i) =>
    row.map((sum, j) => (j === i ? sum * (1 + 1e-10) : j < i ? sum : normal[j]![i]!)),
  );
  return new CholeskyDecomposition(exact).solve(new Matrix(moments)).to2DArray();
}
