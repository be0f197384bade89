import { MonroError } from "@monro/simulation";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { matrixMetric } from "../geometry/vectors.ts";
import type { GainRule } from "./gain-rule.ts";

/**
 * Newton's step: the gradient times the inverse of a fixed Hessian, whose rows follow the order of the start.
 * `chain(newton({ hessian }), harmonic(1))` has the least possible variance when the Hessian is that at the optimum.
 * To maximise, give the Hessian of the negated objective.
 */
export function newton({ hessian }: { readonly hessian: readonly (readonly number[])[] }): GainRule<null> {
  const size = hessian.length;
  if (size === 0 || !hessian.every((row) => row.length === size && row.every(Number.isFinite))) {
    throw new MonroError("input", "newton: hessian must be a square array of rows of finite numbers.");
  }
  const given = new Matrix(hessian.map((row) => [...row]));
  const factors = new CholeskyDecomposition(Matrix.add(given, given.transpose()).div(2));
  if (!factors.isPositiveDefinite()) {
    throw new MonroError("input", "newton: hessian must be positive definite. To maximise, give its negative.");
  }
  const metric = matrixMetric(factors.solve(Matrix.eye(size)).to2DArray());
  return {
    init({ theta }) {
      if (theta.length === size) return null;
      throw new MonroError("input", `newton: hessian has ${size} rows, but the start has ${theta.length} numbers.`);
    },
    update: (_, gradient) => ({ step: metric(gradient), state: null, metric }),
  };
}
