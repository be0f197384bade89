import { augmentedMethod, boundaryMethod } from "../boundary/boundary.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { spsaMethod } from "../differences/spsa.ts";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import { regenerativeMethod } from "../long-run/regenerative.ts";
import { truncatedHorizonMethod } from "../long-run/truncated-horizon.ts";
import { importanceSamplingMethod } from "../reweighting/importance-sampling.ts";
import { pathwiseMethod } from "../sampling/pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../sampling/scoring-methods.ts";
import { operatorOf } from "./operator.ts";

/** The derivative of each path (IPA). Unbiased where the result cannot jump as a parameter moves. */
export const pathwise = operatorOf(pathwiseMethod);

/** The score of every draw times the centred result. Unbiased unless a parameter moves a support or a branch. */
export const likelihoodRatio = operatorOf(likelihoodRatioMethod);

/** Pathwise for continuous draws and the score for discrete ones, or as `"stream.NAME"` and `"draw.NAME"` say. */
export const hybrid = operatorOf(hybridMethod);

/** Differences along each coordinate, for any model. Its bias shrinks with the `step`. */
export const finiteDifference = operatorOf(finiteDifferenceMethod);

/** One difference along a random diagonal, for any model: two calls a replication, however many parameters. */
export const spsa = operatorOf(spsaMethod);

/** Scores credited within cycles, for a long-run model with `regenerates`. `variant` is `"A"`, `"B"` or `"ipa"`. */
export const regenerative = operatorOf(regenerativeMethod);

/** Scores credited within a window that is chosen from the data, for any long-run model. */
export const lagWindow = operatorOf(lagWindowMethod);

/** The long-run estimators of L'Ecuyer (1992), by `variant`: runs from `initial` that lengthen as the stream goes on. */
export const truncatedHorizon = operatorOf(truncatedHorizonMethod);

/** The likelihood ratio on replications drawn at other parameter values, `"at.NAME"`: for rare events. */
export const importanceSampling = operatorOf(importanceSamplingMethod);

/** Pathwise, plus a term for each branch, rounding and discrete draw that moves with a parameter. Unbiased for plain code. */
export const boundary = operatorOf(boundaryMethod);

/** Augmented perturbation analysis: pathwise, plus the term for changes in the order of events. */
export const augmented = operatorOf(augmentedMethod);
