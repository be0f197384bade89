/** A run of `count` uniforms, made of `width` from each of some consecutive replications. */
export interface Fill {
  /** The first of the replications. */
  replication: number;
  /** The place in each replication's stream of its first uniform. Even. */
  position: number;
  /** Even. */
  width: number;
  /** A multiple of `width`. */
  count: number;
  /** Where in the arrays to write the first. */
  offset: number;
}

/**
 * Writes uniforms, their standard exponentials, or both. A uniform is an odd multiple of 2⁻⁵³, and depends on nothing
 * but the stream's key, its replication and its position.
 */
export type Generator = (
  fill: Fill,
  uniforms: Float64Array | undefined,
  exponentials: Float64Array | undefined,
) => void;
