import type { Draw, Fork } from "./tape.ts";

/**
 * Two runs that are the same up to a fork and part there, because one draw takes two values. Its share of the boundary
 * term is `weights` × (the outputs with `to` − the outputs with `from`).
 */
export interface Split {
  readonly fork: Fork;
  readonly draw: Draw;
  readonly from: number;
  readonly to: number;
  /** For each coordinate, the rate at which probability flows from the one run to the other. */
  readonly weights: readonly number[];
  /** How fast the root moves with theta, in the draw's units; 0 for a discrete draw. */
  readonly speed: number;
  /** About how much the weights change, as a share of themselves, when a unit of probability has flowed. */
  readonly steepness: number;
}

/** What one fork turned out to be. */
export interface Examination {
  readonly splits: readonly Split[];
  /**
   * - `rooted`: a draw can flip it here, even if only together with an earlier fork, which then takes the jump.
   * - `rootless`: it depends on draws, but they cannot flip it without changing the path before it.
   * - `crowded`: they would flip it only in a narrow gap between two earlier forks.
   * - `step`: it depends on no continuous draw, and some change of theta would flip it.
   * - `settled`: it depends on no continuous draw, and theta at most scales it.
   */
  readonly verdict: "rooted" | "rootless" | "crowded" | "step" | "settled";
  /** How many calls back the earliest draw that matters to it was made. */
  readonly reach: number;
}
