import type { PairCounts } from "./lessons.ts";

export const LEAST_HORIZON = 16;

/**
 * The steps for which to follow a pair that does not come together: several times each time scale that has been seen.
 * The outputs' own correlation is not enough, since a cost that falls due every hundred steps shows none.
 */
export function horizonOf(counts: PairCounts, least: number): number {
  const reach = counts.reachSum / (counts.reaches + 1);
  const lull = counts.lullSquares / (counts.lulls + 1);
  // Where pairs do come together it costs little to wait for them all, and leaves no bias.
  const joining = counts.joined > 0.1 * counts.steps ? counts.joinedSquares / counts.joined : 0;
  return Math.ceil(Math.max(LEAST_HORIZON, least, 8 * reach, 8 * lull, 6 * joining));
}

/**
 * The weight of a pair's difference so many steps after the split: 1 for half the horizon, then falling to 0. A sharp
 * end would bias a difference that swings to and fro, as when one run is a step ahead of the other.
 */
export function taper(step: number, horizon: number): number {
  return Math.max(0, Math.min(1, 2 - (2 * step) / horizon));
}
