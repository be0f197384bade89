import type { Estimate } from "monro";

/** 1 where there is an estimate and its interval holds the truth, else 0, so that a sum counts the intervals that cover. */
export function holds(estimate: Estimate | null | undefined, truth: number): number {
  return estimate && estimate.interval[0] <= truth && truth <= estimate.interval[1] ? 1 : 0;
}
