import type { Discontinuity, DrawMode } from "@monro/engines";
import type { Problem } from "@monro/simulation";
import { MOST_WITH_INTERVALS } from "@monro/statistics";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import { designPlainDirection } from "../policy/direction.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import { designMeans } from "../sampling/means.ts";
import { PATHWISE, pathwiseMethod } from "../sampling/pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../sampling/scoring-methods.ts";
import type { Steps } from "../steps.ts";
import { describeDiscontinuities } from "./discontinuities.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";

/**
 * Where a model is first taken for a policy. Weights are parameters that may have either sign, as rates, sizes and chances
 * may not. They can mostly stand in for each other, so that Newton's method would be slow and their intervals would say
 * nothing. A wrong guess here only costs work, since the search hands over where it finds them pinned down.
 */
const LEAST = { weights: 33, chainWeights: 16, scoredParameters: 16, scoredWeights: 4 };

/** Whether the parameters are those of a policy, under an estimator that holds draws fixed in this way. */
export function isPolicy({ coordinates, dimension, longRun }: Problem, drawMode: DrawMode | undefined): boolean {
  const weights = coordinates.slice(0, dimension).filter(({ min, max }) => min < 0 && max > 0).length;
  if (dimension > MOST_WITH_INTERVALS || weights >= (longRun ? LEAST.chainWeights : LEAST.weights)) return true;
  return (
    (drawMode?.scored ?? "none") !== "none" && (dimension >= LEAST.scoredParameters || weights >= LEAST.scoredWeights)
  );
}

/** A policy makes its choices at most steps, so this share of a usual trial meets them. Later batches watch for more. */
const SHARE_OF_TRIAL = 1 / 8;

/** What a short run meets. Unlike a usual trial, it never needs forward mode. */
function* discontinuitiesUnder(
  estimation: EstimationContext,
  drawMode: DrawMode,
  { trial }: PilotSize,
): Steps<readonly Discontinuity[]> {
  const probe = estimation.ownProbe(1, Math.ceil(SHARE_OF_TRIAL * trial));
  const design = estimation.compiled.engine.record ? designPlainDirection : designMeans;
  const [seen] = yield* estimation.attempt([design(estimation.context(), probe, drawMode)]);
  return seen!.discontinuities;
}

/**
 * The estimator for a policy: the path's derivative, or else the score of as few draws as remove its jumps. A boundary
 * term would replay each choice both ways, at a cost that grows with the options and the parameters.
 */
export function* chooseForPolicy(estimation: EstimationContext, size: PilotSize): Steps<Choice | undefined> {
  const { problem, engine } = estimation.compiled;
  // The engine for rare branches cannot record, but it too takes one reverse sweep for all parameters.
  if (!(engine.record || estimation.state.setup.rarePlan) || !isPolicy(problem, { scored: "discrete" }))
    return undefined;
  const met = yield* discontinuitiesUnder(estimation, PATHWISE, size);
  if (met.length === 0) {
    const reason =
      "No branch, rounding or discrete draw moves with a parameter, so the derivative along each path is unbiased.";
    return isPolicy(problem, PATHWISE) ? { method: pathwiseMethod, options: {}, reason } : undefined;
  }
  for (const scored of ["discrete", "all"] as const) {
    if ((yield* discontinuitiesUnder(estimation, { scored }, size)).length > 0) continue;
    const how = scored === "all" ? "every draw" : "the discrete draws";
    const reason = `This is a random policy: ${describeDiscontinuities(met)}. Scoring ${how} is unbiased here, at one sweep for all parameters.`;
    if (problem.longRun) return { method: lagWindowMethod, options: { scored }, reason };
    return { method: scored === "all" ? likelihoodRatioMethod : hybridMethod, options: {}, reason };
  }
  return undefined;
}
