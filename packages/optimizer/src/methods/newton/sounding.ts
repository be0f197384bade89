import { sum, Z95 } from "@monro/statistics";
import { type Figure, halfWidthOf } from "../../driver/figure.ts";
import { workOf } from "../../driver/task.ts";
import { clamp, dot, minus, scaled, type Vector } from "../../geometry/vectors.ts";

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

/** The variance of a unit of work, over all rounds. Each one's own would trust most those that saw the fewest events. */
function noiseOf(soundings: readonly Sounding[], q: number): number {
  return sum(soundings.map(({ work, quantities }) => (quantities[q]!.stderr * work) ** 2)) / workOf(soundings);
}

/** Values correct the size of a slope by at most this factor. Beyond it, the slope's direction is no guide either. */
const MOST_RESCALING = 8;

/**
 * A quantity's slopes, scaled to agree with the changes that the moves so far have made in it, as in the secant method. It
 * is a regression through the origin, with a prior that the slopes are right to within their own size.
 */
export function rescaled(soundings: readonly Sounding[], q: number, slopes: Vector): Vector {
  const noise = noiseOf(soundings, q);
  let [agreement, information] = [1, 1];
  for (const [k, to] of soundings.slice(1).entries()) {
    const from = soundings[k]!;
    const expected = dot(slopes, minus(to.point, from.point));
    const weight = noise > 0 ? 1 / (noise / from.work + noise / to.work) : 0;
    agreement += weight * expected * (to.quantities[q]!.value - from.quantities[q]!.value);
    information += weight * expected ** 2;
  }
  return scaled(slopes, clamp(agreement / information, 1 / MOST_RESCALING, MOST_RESCALING));
}

/** A quantity at the latest round's point. Earlier rounds are carried there by the slopes, and count less the further that is. */
export function pooledAt(soundings: readonly Sounding[], q: number, slopes: Vector): Figure {
  const latest = soundings.at(-1)!;
  const own = latest.quantities[q]!;
  const noise = noiseOf(soundings, q);
  if (noise === 0) return own;
  const parts = soundings.map(({ point, work, quantities }) => {
    const change = dot(slopes, minus(latest.point, point));
    const weight = 1 / (noise / work + (SLOPE_DOUBT * change) ** 2);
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
