import type { StatePath } from "@monro/engines";
import { QuadraticFeatures } from "./quadratic.ts";

/**
 * An estimate of the relative value V(x): by how much a chain that starts in x will exceed each output's long-run mean,
 * in all. Any V leaves the long-run mean of h + V(next) − V(now) that of h, and the true one makes it unpredictable, so
 * that a choice is credited at once with all that it will cause. Plain data.
 */
export interface ValueFunction {
  readonly watched: readonly StatePath[];
  /** The positions of the watched numbers that it is a quadratic in. */
  readonly used: readonly number[];
  /** `[output][feature]`; empty until there has been a fit. */
  readonly weights: readonly (readonly number[])[];
}

/** Gives a function that writes V at a state, for each output, into `into[at…]`. */
export function evaluator({
  used,
  weights,
}: ValueFunction): (states: Float64Array, from: number, into: Float64Array, at: number) => void {
  const features = new QuadraticFeatures(used);
  const numbers = new Float64Array(features.count);
  const rows = weights.map((row) => Float64Array.from(row));
  return (states, from, into, at) => {
    features.write(states, from, numbers);
    for (let output = 0; output < rows.length; output++) {
      const row = rows[output]!;
      let value = 0;
      for (let i = 0; i < row.length; i++) value += row[i]! * numbers[i]!;
      into[at + output] = value;
    }
  };
}
