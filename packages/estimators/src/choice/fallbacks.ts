import type { Discontinuity } from "@monro/engines";
import { MissingCdf } from "@monro/simulation";
import { boundaryMethod } from "../boundary/boundary.ts";
import { boundaryFindings, describeTrouble } from "../boundary/findings.ts";
import { boundaryKernel } from "../boundary/kernel.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import type { Memory, MethodOptions } from "../method.ts";
import { obstacleTo } from "../percentiles/support.ts";
import { type EstimationContext, Refusal } from "../sampler/estimation-context.ts";
import { hiddenDraws } from "../sampling/pathwise.ts";
import { describeDiscontinuities } from "./discontinuities.ts";
import type { Choice } from "./named.ts";

/** Differences, for this reason. */
export function differences(why: string, options: MethodOptions = {}): Choice {
  const reason = `Differences are taken, and their bias is counted in the intervals, because ${why}.`;
  return { method: finiteDifferenceMethod, options, reason };
}

/** Differences, where the model allows no analysis. */
export function choiceWithoutAnalysis(estimation: EstimationContext): Choice | undefined {
  const hidden = hiddenDraws(estimation.context());
  if (hidden) return differences(hidden);
  return estimation.compiled.engine.kind === "replay"
    ? differences("on replay the code cannot be searched for jumps")
    : undefined;
}

/** Differences, where what was thrown says that the boundary term cannot be traced. */
export function choiceAfterRefusal(thrown: unknown): Choice | undefined {
  if (MissingCdf.caused(thrown)) return differences("the result can jump, and a law was defined without a cdf");
  if (!(thrown instanceof Refusal && thrown.kernel === boundaryKernel.name)) return undefined;
  return differences(`the model's jumps cannot be traced: ${thrown.message} (${thrown.place})`);
}

/**
 * Differences, where `boundary` has found a place that it cannot handle. An objective with stairs has a derivative
 * all the same, but one that is of no use to a search.
 */
export function choiceAfterTrouble(memory: Memory, searching: boolean): Choice | undefined {
  const finding = boundaryFindings(memory).find(({ trouble }) => trouble && (searching || trouble !== "staircase"));
  return finding && differences(describeTrouble(finding), finding.trouble === "staircase" ? { wide: true } : {});
}

const RARE_JUMPS = "the jumps' term would miss what happens in a rare branch";

/**
 * `boundary` replays each jump with plain draws, so it never meets a rare branch. That does no harm where the one rare
 * branch is the only jump, since it works out that branch's chance itself. It must be the branch that is rare, and not
 * only what follows it.
 */
function missesRareJumps(
  { state: { setup, rare } }: EstimationContext,
  jumps: readonly { place: string; text: string }[],
): boolean {
  if (!setup.rarePlan) return false;
  const { sets, depth, shifts } = setup.rarePlan;
  const [own] = rare!.branches;
  const isLone = sets.length === 1 && depth === 1 && shifts.length === 0 && !own?.isOftenTaken;
  return !isLone || jumps.some(({ place, text }) => place !== own?.place || text !== own.text);
}

/** The same choice, unless it is `boundary` and rare branches have been found since it was made. */
export function choiceBesideRareBranches(estimation: EstimationContext, choice: Choice): Choice {
  const { setup, memory } = estimation.state;
  const misses =
    setup.rarePlan && choice.method === boundaryMethod && missesRareJumps(estimation, boundaryFindings(memory));
  return misses ? differences(RARE_JUMPS) : choice;
}

/** The estimator for a model with these discontinuities, where no work is spent on a comparison. */
export function choiceDespite(estimation: EstimationContext, discontinuities: readonly Discontinuity[]): Choice {
  const obstacle = missesRareJumps(estimation, discontinuities)
    ? RARE_JUMPS
    : obstacleTo(boundaryMethod, estimation.context());
  if (obstacle) return differences(`${describeDiscontinuities(discontinuities)}, and ${obstacle}`);
  const reason = `The result can jump, since ${describeDiscontinuities(discontinuities)}, so each jump's term is added to the derivative along the path.`;
  return { method: boundaryMethod, options: {}, reason };
}
