import type { Hazard } from "@monro/engines";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import type { Lab, Trial } from "../lab.ts";
import type { Method } from "../method.ts";
import { hiddenDraws, pathwiseMethod } from "../pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../scoring-methods.ts";
import { describeHazards } from "./hazards.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";

function differences(why: string): Choice {
  const reason = `Differences are taken, and their bias is counted in the intervals, because ${why}.`;
  return { method: finiteDifferenceMethod, options: {}, reason };
}

async function tryOut(lab: Lab, method: Method, { trial }: PilotSize): Promise<Trial> {
  const context = lab.context();
  const probe = lab.ownProbe(1, Math.max(trial, method.leastWork(context)));
  return (await lab.attempt([method.design(context, probe)]))[0]!;
}

/** The estimator that needs no analysis, where the model allows none. */
export function choiceWithoutAnalysis(lab: Lab): Choice | undefined {
  const hidden = hiddenDraws(lab.context());
  if (hidden) return differences(hidden);
  return lab.bench.engine.kind === "replay"
    ? differences("on replay the code cannot be searched for jumps")
    : undefined;
}

/** The estimator to go on with, at no work, once the one in use has met hazards that its pilot did not. */
export function choiceDespite(_lab: Lab, hazards: readonly Hazard[]): Choice {
  return differences(describeHazards(hazards));
}

/** Finds the estimators that are unbiased for this model, and takes the most efficient. */
export async function chooseEstimator(lab: Lab, size: PilotSize): Promise<Choice> {
  const forced = choiceWithoutAnalysis(lab);
  if (forced) return forced;
  const { hazards } = await tryOut(lab, pathwiseMethod, size);
  if (hazards.length === 0) {
    const reason =
      "No branch, rounding or discrete draw moves with a parameter, so the derivative along each path is unbiased.";
    return { method: pathwiseMethod, options: {}, reason };
  }
  for (const method of lab.bench.problem.longRun ? [] : [hybridMethod, likelihoodRatioMethod]) {
    if ((await tryOut(lab, method, size)).hazards.length === 0)
      return { method, options: {}, reason: describeHazards(hazards) };
  }
  return choiceDespite(lab, hazards);
}
