import { sum } from "@monro/statistics";
import type { Vector } from "../../../geometry/vectors.ts";

interface WeightedSecant {
  readonly move: Vector;
  readonly variances: Vector;
  readonly weight: number;
}

/**
 * The relative error of each coordinate's curvature that the secants' own variances imply. Where common numbers do not
 * help, a few late secants carry the fit, and their residuals say too little: one that is steep by chance would narrow
 * the interval and also end the search for better ones.
 */
export function noisesOf(secants: readonly WeightedSecant[], curvatures: Vector): Vector {
  return curvatures.map((curvature, i) => {
    const variance = sum(secants.map(({ move, variances, weight }) => (weight * move[i]!) ** 2 * variances[i]!));
    const leverage = sum(secants.map(({ move, weight }) => weight * move[i]! ** 2));
    return variance > 0 ? Math.sqrt(variance) / leverage / curvature : 0;
  });
}
