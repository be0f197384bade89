/** The most uniforms that one call may ask of a generator. */
export const LARGEST_FILL = 512;

/** A run of `count` uniforms, made of `width` from each of some consecutive replications. */
export interface Fill {
  replication: number;
  /** The place in each replication's stream of its first uniform. Even. */
  position: number;
  /** A power of two, from 2 to `count`. */
  width: number;
  /** A power of two, from 8 to `LARGEST_FILL`. */
  count: number;
  /** Where to write the first. */
  offset: number;
}

/**
 * Writes uniforms, and beside each its standard exponential. A uniform is an odd multiple of 2⁻⁵³ and depends on
 * nothing but the key, its replication and its position.
 */
export type Generator = (fill: Fill, uniforms: Float64Array, exponentials: Float64Array) => void;
