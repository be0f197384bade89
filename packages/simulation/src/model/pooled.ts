/** What `pooled` gives. Return it from a model as it is. */
export interface Pooled {
  /** The observations. */
  readonly $pooled: ArrayLike<number>;
}

/**
 * Marks a result that is made of any number of observations, such as the waits of a day's callers. Its `mean` is the
 * mean per observation over all replications or steps, so a busy day counts for more than a quiet one.
 *
 * @example
 * ```ts
 * return { wait: pooled(waits), busy };
 * ```
 */
export function pooled(values: ArrayLike<number>): Pooled {
  // A plain record, so that the compilers follow it like the user's own code, and any copy of monro knows it.
  return { $pooled: values };
}

export function isPooled(value: unknown): value is Pooled {
  return typeof value === "object" && value !== null && "$pooled" in value;
}
