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
