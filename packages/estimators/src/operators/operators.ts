import { operatorOf } from "./operator.ts";

/** Tries the estimators that are unbiased for this model at the first theta, and takes the most efficient, as `tune` does. */
export const auto = operatorOf("auto");

/** The derivative of each path (IPA). Unbiased where the result cannot jump as a parameter moves. */
export const pathwise = operatorOf("pathwise");

/** The score of every draw times the centred result. Unbiased unless a parameter moves a support or a branch. */
export const likelihoodRatio = operatorOf("likelihood-ratio");

/** Pathwise for continuous draws and the score for discrete ones, or as `"stream.NAME"` and `"draw.NAME"` say. */
export const hybrid = operatorOf("hybrid");

/** Differences along each coordinate, for any model. Its bias shrinks with the `step`. */
export const finiteDifference = operatorOf("finite-difference");

/** One difference along a random diagonal, for any model: two calls a replication, however many parameters. */
export const spsa = operatorOf("spsa");

/** Scores credited within cycles, for a long-run model with `regenerates`. `variant` is `"A"`, `"B"` or `"ipa"`. */
export const regenerative = operatorOf("regenerative");

/** Scores credited within a window that is chosen from the data, for any long-run model. */
export const lagWindow = operatorOf("lag-window");

/** The long-run estimators of L'Ecuyer (1992), by `variant`: runs from `initial` that lengthen as the stream goes on. */
export const truncatedHorizon = operatorOf("truncated-horizon");

/** The likelihood ratio on replications drawn at other parameter values, `"at.NAME"`: for rare events. */
export const importanceSampling = operatorOf("importance-sampling");

/** Pathwise, plus a term for each branch, rounding and discrete draw that moves with a parameter. Unbiased for plain code. */
export const boundary = operatorOf("boundary");

/** Augmented perturbation analysis: pathwise, plus the term for changes in the order of events. */
export const augmented = operatorOf("augmented");
