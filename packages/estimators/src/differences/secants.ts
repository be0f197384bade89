import type { Problem } from "@monro/simulation";
import { type Block, slopeIndex } from "@monro/statistics";
import { stepped } from "./steps.ts";

/** Where a coordinate's difference is taken. */
export interface Secant {
  readonly low: number;
  readonly high: number;
  /** Whether it lies evenly about theta, so that its bias is of second order in the step. */
  readonly centred: boolean;
}

/** The secant of one coordinate within its bounds. A forward one turns round where there is more room behind. */
export function secantOf(
  problem: Problem,
  theta: readonly number[],
  index: number,
  step: number,
  forward: boolean,
): Secant {
  const value = theta[index]!;
  const coordinate = problem.coordinates[index]!;
  const [low, high] = [stepped(coordinate, value, -step), stepped(coordinate, value, step)];
  if (!forward) return { low, high, centred: low === value - step && high === value + step };
  const ahead = high === value + step || high - value >= value - low;
  return ahead ? { low: value, high, centred: false } : { low, high: value, centred: false };
}

/** The bias of a secant's slope, as a share of how much it changes when the step is doubled: Richardson's rule. */
export function richardsonShare(narrow: readonly Secant[], wide: readonly Secant[]): number {
  return [...narrow, ...wide].every(({ centred }) => centred) ? 1 / 3 : 1;
}

/**
 * For each slope, by how much the one-sided slopes differ from it beyond what a parabola explains. Richardson's rule assumes
 * one, and fails where a step spans a kink: the slope may then be anywhere between those two. The blocks are as for
 * `secantSums`, at the steps and at twice them.
 */
export function kinkSums(
  secants: readonly Secant[],
  near: readonly Block[],
  far: readonly Block[],
  centre: Block,
): number[] {
  return centre.sums.flatMap((middle, output) =>
    secants.map(({ low, high, centred }, coordinate) => {
      const bend = (ends: readonly Block[]) =>
        ends[2 * coordinate]!.sums[output]! + ends[2 * coordinate + 1]!.sums[output]! - 2 * middle;
      return centred ? (4 * bend(near) - bend(far)) / (high - low) : 0;
    }),
  );
}

/** The outputs' average over the ends of all secants, then their slopes. `ends` holds the low and high end of each. */
export function secantSums(secants: readonly Secant[], ends: readonly Block[]): number[] {
  const [width, dimension] = [ends[0]!.sums.length, secants.length];
  const sums = new Array<number>(width * (1 + dimension)).fill(0);
  secants.forEach(({ low, high }, coordinate) => {
    for (let output = 0; output < width; output++) {
      const [below, above] = [ends[2 * coordinate]!.sums[output]!, ends[2 * coordinate + 1]!.sums[output]!];
      sums[output]! += (below + above) / (2 * dimension);
      sums[slopeIndex(width, dimension, output, coordinate)] = (above - below) / (high - low);
    }
  });
  return sums;
}
