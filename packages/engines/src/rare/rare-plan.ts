import type { Law, LawArguments } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";

/**
 * Some uniforms of the draws at one place in the code, which lead into a rare branch.
 * - `outcome`: those that give one value of a discrete law, wherever its arguments make that unlikely.
 * - `band`: those between two numbers.
 * - `tail`: those within `reach` of 0 or of 1. The branch was found to begin at `chance`, but that may move with theta
 *   or with other draws.
 */
export type RareSet = { readonly location: string } & (
  | { readonly kind: "outcome"; readonly value: number }
  | { readonly kind: "band"; readonly from: number; readonly width: number }
  | {
      readonly kind: "tail";
      readonly isHigh: boolean;
      readonly chance: number;
      readonly reach: number;
      readonly floor: number;
    }
);

/** The law that a draw's normal score is given, in place of the standard one. */
export interface Scores {
  readonly mean: number;
  readonly sd: number;
  /** That mean over the length of the whole shift: the share that one such draw has in its direction. */
  readonly cosine?: number;
}

export const STANDARD: Scores = { mean: 0, sd: 1 };

/** Other laws for the scores of the draws at some locations. */
export type Shift = Readonly<Record<string, Scores>>;

/** How to run a model's rare branches on purpose. Any plan is unbiased; a good one has little variance. Plain data. */
export interface RarePlan {
  readonly sets: readonly RareSet[];
  /** How many draws of one replication may be forced into their sets together. */
  readonly depth: number;
  /** For branches that take many draws to be a little unusual. */
  readonly shifts: readonly Shift[];
}

/** Where a branch or a draw stands in the model's code. */
export interface BranchName {
  readonly place: string;
  readonly text: string;
}

/** An outcome with more than this chance is left to come up by itself. Five such together have a chance of 3e-7. */
export const UNLIKELY = 0.05;

/** The same on every thread and machine, which neither a location's index nor its file's path is. */
export function keyOf({ offset, text }: SourceLocation): string {
  return `${offset} ${text}`;
}

/** The uniforms of a set at one draw. */
export function intervalOf(set: RareSet, law: Law, args: LawArguments): { from: number; width: number } {
  if (set.kind === "band") return set;
  if (set.kind === "tail") return { from: set.isHigh ? 1 - set.reach : 0, width: set.reach };
  const chance = Math.exp(law.logDensity(set.value, args));
  // A narrower one would be lost in the rounding of a uniform.
  return { from: law.cdf(set.value - 1, args), width: chance <= UNLIKELY && chance > 1e-15 ? chance : 0 };
}

/**
 * Turns an even `point` from 0 to 1 into a share of the way through a set, with the weight that undoes the unevenness.
 * Half of a tail's points lie beyond the branch's start, and the others are even in the logarithm, in case it has moved.
 */
export function placeIn(set: RareSet, point: number): { share: number; weight: number } {
  if (set.kind !== "tail") return { share: point, weight: 1 };
  const { chance, reach, floor } = set;
  const span = Math.log(reach / floor);
  const depth = point < 0.5 ? 2 * point * chance : floor * Math.exp((2 * point - 1) * span);
  const density = (depth <= chance ? 0.5 / chance : 0) + (depth >= floor ? 0.5 / (depth * span) : 0);
  return { share: depth / reach, weight: 1 / (density * reach) };
}

/** Both plans' sets and latest shifts. Where both have a tail, it starts where the later one says. */
export function joinPlans(earlier: RarePlan | undefined, later: RarePlan, mostShifts: number): RarePlan {
  const sets = new Map<string, RareSet>();
  for (const set of [...(earlier?.sets ?? []), ...later.sets]) {
    const name = `${set.location} ${set.kind === "tail" ? set.isHigh : set.kind === "band" ? "band" : set.value}`;
    const known = sets.get(name);
    sets.set(
      name,
      set.kind === "tail" && known?.kind === "tail" ? { ...set, reach: Math.max(set.reach, known.reach) } : set,
    );
  }
  const shifts = [...(earlier?.shifts ?? []), ...later.shifts].slice(-Math.max(mostShifts, later.shifts.length));
  return { sets: [...sets.values()], depth: Math.max(earlier?.depth ?? 0, later.depth), shifts };
}
