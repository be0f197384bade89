import type { RareBranch } from "@monro/engines";
import type { Warning } from "@monro/simulation";
import type { Tally } from "../job.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import { canFollowPlan } from "./rare-look.ts";

/** The times that a branch should be due before a run may stop, for an error of 10% in its term, and below which it warns. */
const AMPLE = 100;
const SCANT = 20;

function branchesOf(estimation: EstimationContext, areRun: boolean): RareBranch[] {
  const isFollowed = canFollowPlan(estimation);
  return estimation.state.rare?.branches.filter(({ isPlanned }) => (isPlanned && isFollowed) === areRun) ?? [];
}

function describe([first, ...others]: readonly RareBranch[]): string {
  return `\`${first!.text}\` (${first!.place})${others.length > 0 ? ` and of ${others.length} more` : ""}`;
}

/** The samples that a run needs before it may stop, so that it meets the rare branches that are not run on purpose. */
export function samplesForRareBranches(estimation: EstimationContext): number {
  return Math.max(0, ...branchesOf(estimation, false).map(({ chance }) => AMPLE / chance));
}

/** Warns of those that the run has been too short to meet. */
export function rareWarnings(estimation: EstimationContext): Warning[] {
  const { work } = estimation.state;
  const unseen = branchesOf(estimation, false).filter(({ chance }) => chance * work < SCANT);
  if (unseen.length === 0) return [];
  const { chance } = unseen[0]!;
  const rounded = (value: number): number => Number(value.toPrecision(1));
  const remedy =
    chance > 0
      ? ` Its chance is about ${rounded(chance)}, which needs a budget of ${rounded(AMPLE / chance).toExponential()}.`
      : "";
  const message =
    `One side of ${describe(unseen)} was seldom or never taken, and could not be run on purpose. It changes a result ` +
    `by much, so the estimates and their intervals may leave out a large term.${remedy}`;
  return [{ code: "rare-outcome", message }];
}

/** A sentence on those that are run on purpose, to follow the reason for the estimator. */
export function rareNote(estimation: EstimationContext): string {
  const run = branchesOf(estimation, true);
  return run.length > 0 ? ` The rare side of ${describe(run)} is run on purpose, and weighted by its chance.` : "";
}

/** Only the general compiler can run a branch on purpose, so such a branch keeps the model off the fast one. */
export function rareDetour(estimation: EstimationContext): Tally["detour"] {
  const [first] = branchesOf(estimation, true);
  return first && { reason: "it has a rare branch that is run on purpose", place: first.place };
}
