import type { Problem } from "@monro/simulation";
import { parameterScale } from "../parameter-scale.ts";
import type { Counts } from "./counts.ts";

/** The size of the move beside each parameter's scale: a hundred times the gap between a split's two runs. */
const JITTER = 2e-6;

/** What the jitter did to a batch: Σ flow and Σ flow × steepness × flow, a flow being a split's weights times the move. */
export type JitterEffect = Counts<"flows" | "shifts">;

/** About how much the jitter has changed the boundary term, as a share of it. */
export function shiftOf({ flows, shifts }: JitterEffect): number {
  return shifts / flows || 0;
}

/**
 * The `restraint` for the next batch. The usual move is too long in a steep tail, or where a parameter is far larger than
 * the noise that it is compared with; it may even have carried every root out of reach.
 */
export function nextRestraint(restraint: number, effect: JitterEffect): number {
  const wanted = effect.flows > 0 ? (2 * JITTER) / shiftOf(effect) : 1 / 100;
  return Math.max(1e-7, Math.min(1, restraint * wanted));
}

/**
 * Moves theta by a hair, within its bounds and sums. Thresholds that happen to be equal then flip one after the other,
 * so that each parameter gets its own jump, and a parameter at the edge of a law's range is just inside it. The move
 * grows along the vector, which keeps equal thresholds in the order of their declaration.
 */
export function jitter({ coordinates, dimension, sums }: Problem, theta: readonly number[], restraint = 1): number[] {
  const moves = coordinates.map((coordinate, index) => {
    if (index >= dimension) return 0;
    const size = restraint * JITTER * parameterScale(coordinate, theta[index]!);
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
