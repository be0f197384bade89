import { sum, Z95 } from "@monro/statistics";
import { type Figure, halfWidthOf } from "../../driver/figure.ts";
import { dot, minus, type Vector } from "../../geometry/vectors.ts";

/**
 * One round of the calibration, which ends a short run under constraints on means. That is stochastic root finding: fresh
 * values, which had no part in the search, show how far the answer is from each limit, and it moves along the slopes.
 */
export interface Sounding {
  readonly point: Vector;
  readonly work: number;
  readonly quantities: readonly Figure[];
}

/** The relative error allowed for in a short run's slopes. Z95 times it must be below 1, or no move could be safe. */
export const SLOPE_DOUBT = 1 / 3;

/** A quantity at the latest round's point. Earlier rounds are carried there by the slopes, and count less the further that is. */
export function pooledAt(soundings: readonly Sounding[], q: number, slopes: Vector): Figure {
  const latest = soundings.at(-1)!;
  const own = latest.quantities[q]!;
  if (!(own.stderr > 0)) return own;
  // Each round's own variance would give most weight to those that saw the fewest events.
  const parts = soundings.map(({ point, work, quantities }) => {
    const change = dot(slopes, minus(latest.point, point));
    const weight = 1 / ((own.stderr ** 2 * latest.work) / work + (SLOPE_DOUBT * change) ** 2);
    return { weight, value: quantities[q]!.value + change };
  });
  const total = sum(parts.map(({ weight }) => weight));
  return { ...own, value: sum(parts.map(({ weight, value }) => weight * value)) / total, stderr: total ** -0.5 };
}

/** The greatest change c in a constraint that keeps its 95% interval inside the limit: value + c + √(half² + (k·c)²) = 0. */
export function safeChange(figure: Figure): number {
  const [value, half, k] = [figure.value, halfWidthOf(figure), Z95 * SLOPE_DOUBT];
  return -(value + Math.sqrt((k * value) ** 2 + (1 - k ** 2) * half ** 2)) / (1 - k ** 2);
}
