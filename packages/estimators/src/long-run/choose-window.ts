import { addPaired, type JointEstimate, marginal, slopeIndex } from "@monro/statistics";
import type { Shape } from "./ledger.ts";

/**
 * Two windows so many rungs apart differ for a reason where they do by this many standard errors. It takes more of a
 * far one, since to follow it on a chance finding costs more variance.
 */
const beyondChance = (rungs: number): number => Math.min(5, 3 + rungs / 2);

/** The positions of a coordinate's derivatives, one for each output. */
function slopesOf({ width, dimension }: Shape, coordinate: number): number[] {
  return Array.from({ length: width }, (_, output) => slopeIndex(width, dimension, output, coordinate));
}

/**
 * Chooses a rung from the estimates of a ladder of windows: the one above the shortest that no longer window
 * contradicts (Lepski's rule), and at least `lowest`. A longer run resolves smaller gaps, so its window is longer.
 */
function chooseRung(ladder: readonly JointEstimate[], positions: readonly number[], lowest: number): number {
  const contradicted = (rung: number): boolean =>
    ladder.slice(rung + 1).some((longer, between) => {
      const gap = addPaired([longer, ladder[rung]!], [1, -1]);
      const rounding = (at: number): number => 1e-9 * Math.abs(longer.value[at]!);
      return positions.some(
        (at) => Math.abs(gap.value[at]!) > beyondChance(between + 1) * marginal(gap, at).stderr + rounding(at),
      );
    });
  let rung = Math.min(ladder.length - 1, lowest);
  while (rung < ladder.length - 1 && contradicted(rung - 1)) rung++;
  return rung;
}

/** The rung for each coordinate. Its outputs share one, so that their errors still cancel in a ratio. */
export function chooseRungs(ladder: readonly JointEstimate[], shape: Shape, lowest: number): number[] {
  return Array.from({ length: shape.dimension }, (_, at) => chooseRung(ladder, slopesOf(shape, at), lowest));
}

/**
 * An allowance for the lags beyond a window, from the credit within it and within its first half. Where credit fades
 * exponentially, each further half brings the same share of the one before.
 */
export function creditBeyond(half: number, whole: number): number {
  const gain = Math.abs(whole - half);
  const share = gain / Math.abs(half);
  return share < 1 / 2 ? (gain * share) / (1 - share) : gain;
}
