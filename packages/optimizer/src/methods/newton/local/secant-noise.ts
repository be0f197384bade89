import { sum } from "@monro/statistics";
import { dot, type Vector } from "../../../geometry/vectors.ts";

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

/**
 * The share by which such secants may overstate the curvature, as their noise keeps them wide to the end. For a cost
 * like 1/x, a secant of half-length w does so by 2(w/x)², and one secant moves all coordinates at once.
 */
export function overstatementOf(secants: readonly WeightedSecant[], sizes: Vector): number {
  const wide = secants.filter(({ variances }) => variances.some((variance) => variance > 0));
  const shares = wide.map(({ move }) => 2 * sum(move.map((length, i) => (length / 2 / sizes[i]!) ** 2)));
  const weights = wide.map(({ weight }) => weight);
  return wide.length > 0 ? Math.min(1, dot(shares, weights) / sum(weights)) : 0;
}
