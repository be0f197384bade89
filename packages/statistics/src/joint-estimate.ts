import { type Estimate, estimateOf } from "./estimate.ts";

/** Several numbers estimated together, so that their errors are correlated. */
export interface JointEstimate {
  readonly value: readonly number[];
  /**
   * Independent parts of the sampling error, each as long as `value`: the covariance is the sum of their outer products.
   * A linear map applies to each part, and the parts of independent terms are joined end to end.
   */
  readonly errors: readonly (readonly number[])[];
  /** The degrees of freedom of that covariance; 0 where it is unknown. */
  readonly freedom: number;
  /** For each number, an allowance for the size of its bias. */
  readonly bias: readonly number[];
}

/**
 * An estimate with derivatives holds its `quantities` values first, then each one's `dimension` partial derivatives.
 * Gives the position of one of those.
 */
export function slopeIndex(quantities: number, dimension: number, quantity: number, coordinate: number): number {
  return quantities + quantity * dimension + coordinate;
}

/** The sampling variance of one number, without its bias. */
export function varianceOf({ errors }: JointEstimate, index: number): number {
  return errors.reduce((sum, part) => sum + part[index]! ** 2, 0);
}

/**
 * The degrees of freedom of one number's variance: twice the inverse of that variance's own relative variance. They
 * fall to about 2 when a single part, such as one rare event, carries all of it.
 */
export function freedomOf(joint: JointEstimate, index: number): number {
  const variance = varianceOf(joint, index);
  if (variance === 0 || !Number.isFinite(joint.freedom)) return joint.freedom;
  const concentration = joint.errors.reduce((sum, part) => sum + (part[index]! ** 2 / variance) ** 2, 0);
  const excess = concentration - 1 / joint.errors.length;
  return excess > 0 ? Math.min(joint.freedom, 2 / excess) : joint.freedom;
}

/** The skewness of the parts of one number's error. It is 0 where they are only rounding. */
export function skewnessOf(joint: JointEstimate, index: number): number {
  const variance = varianceOf(joint, index);
  if (!(variance > (1e-9 * joint.value[index]!) ** 2)) return 0;
  const sd = Math.sqrt(variance);
  return Math.sqrt(joint.errors.length) * joint.errors.reduce((sum, part) => sum + (part[index]! / sd) ** 3, 0);
}

/** One number of a joint estimate, with its interval. */
export function marginal(joint: JointEstimate, index: number): Estimate {
  const stderr = Math.sqrt(varianceOf(joint, index));
  return estimateOf(joint.value[index]!, stderr, freedomOf(joint, index), joint.bias[index]);
}
