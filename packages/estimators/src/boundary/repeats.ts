import type { PairCounts } from "./adaptation.ts";

/** The least work of the replays for each traced step. A budget counts calls, and only the replayed ones measure a jump. */
export const LEAST_REPLAYS_PER_STEP = 3;
/** Beyond this, a run would trace so few steps that it could miss a fork that is seldom reached. */
const MOST_REPLAYS_PER_STEP = 48;

/** What ρ is taken to be at first, and on what evidence. It is low enough for repeats to be made, which then correct it. */
const PRIOR = { common: 0.2, repeats: 32 };

/**
 * The work of the replays for each traced step that gives the least variance for its cost. Finding splits and replaying
 * them is sampling in two stages (Cochran 1977, chapter 10), so each split is best replayed
 *
 *     √((1 − ρ) / ρ × the cost of finding it / the cost of a pair)
 *
 * times, where ρ is the share of a jump's mean square that two replays of one split have in common.
 */
export function replaysPerStep(counts: PairCounts, pairWork: number, most: number): number {
  const { pooledSteps, pooledSplits, searchWork, repeats, repeatProducts, repeatSquares } = counts;
  const seen = Math.min(1, Math.max(0, repeatProducts / repeatSquares || 0));
  const common = (repeats * seen + PRIOR.repeats * PRIOR.common) / (repeats + PRIOR.repeats);
  const best = Math.sqrt(((1 - common) / common) * pooledSplits * searchWork * pairWork) / pooledSteps;
  return Math.max(LEAST_REPLAYS_PER_STEP, Math.min(MOST_REPLAYS_PER_STEP, most, best || 0));
}
