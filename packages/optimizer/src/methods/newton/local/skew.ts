import { sum } from "@monro/statistics";
import type { Vector } from "../../../geometry/vectors.ts";

/** How unlike a parabola the objective is along one coordinate, within the reach of the secants. */
export interface Skew {
  /** The slope's bulge over a secant, as a share of its change there. It is 0 unless it is beyond the noise. */
  readonly share: number;
  /** The half-length of a typical secant behind that. */
  readonly width: number;
}

interface WeightedSecant {
  readonly move: Vector;
  readonly bulge: Vector;
  readonly weight: number;
}

/** A bulge counts by as much as it exceeds so many of its standard errors. */
const NOISE = 2;
/** Where a bulge's error is above this share of the change, any excess is likely chance. */
const GREATEST_ERROR = 0.5;

/**
 * A secant whose one end climbs a wall overstates the curvature, and so narrows the interval. Its slopes then bulge: the
 * two ends do not average to the centre. For an exponential wall the curvature is off by about the square of the share.
 */
export function skewsOf(secants: readonly WeightedSecant[], curvatures: Vector): Skew[] {
  return curvatures.map((curvature, i) => {
    const leverages = secants.map(({ move, weight }) => weight * move[i]! ** 2);
    const total = sum(leverages);
    if (secants.length < 4 || total === 0) return { share: 0, width: 0 };
    const terms = secants.map(({ move, bulge, weight }) => weight * bulge[i]! * Math.abs(move[i]!));
    const slope = sum(terms) / total;
    const stderr = Math.hypot(...terms.map((term, k) => term - slope * leverages[k]!)) / total;
    const excess = stderr > GREATEST_ERROR * curvature ? 0 : Math.max(0, Math.abs(slope) - NOISE * stderr);
    return {
      share: Math.min(1, excess / curvature),
      width: sum(secants.map(({ move }, k) => leverages[k]! * Math.abs(move[i]!))) / total / 2,
    };
  });
}
