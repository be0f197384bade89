import type { Problem } from "@monro/simulation";
import { parameterScale } from "../parameter-scale.ts";

/** The size of the move beside each parameter's scale: a hundred times the gap between a split's two runs. */
const JITTER = 2e-6;

/** The share of the boundary term that is allowed for as its bias, for having been taken at the moved theta. */
export const JITTER_BIAS = 5 * JITTER;

/**
 * Moves theta by a hair, within its bounds and sums. Thresholds that happen to be equal then flip one after the other,
 * so that each parameter gets its own jump, and a parameter at the edge of a law's range is just inside it. The move
 * grows along the vector, which keeps equal thresholds in the order of their declaration.
 */
export function jitter({ coordinates, dimension, sums }: Problem, theta: readonly number[]): number[] {
  const moves = coordinates.map((coordinate, index) => {
    if (index >= dimension) return 0;
    const size = JITTER * parameterScale(coordinate, theta[index]!);
    const upwards = size * (0.5 + Math.sqrt((index + 1) / dimension));
    return theta[index]! + upwards < coordinate.max ? upwards : upwards - 2 * size;
  });
  for (const { coordinates: group } of sums) {
    const room = (index: number): number => theta[index]! - coordinates[index]!.min;
    const excess = group.reduce((sum, index) => sum + moves[index]!, 0);
    const allRoom = group.reduce((sum, index) => sum + room(index), 0);
    for (const index of group) moves[index]! -= (excess * room(index)) / allRoom || 0;
  }
  return coordinates.map(({ min, max }, index) => Math.min(max, Math.max(min, theta[index]! + moves[index]!)));
}
