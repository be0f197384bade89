import type { Rows, StatePath } from "@monro/engines";
import { QuadraticFeatures } from "./quadratic.ts";

/**
 * An estimate of the relative value V(x): by how much a chain that starts in x will exceed each output's long-run mean,
 * in all. Any V leaves the long-run mean of h + V(next) − V(now) that of h, and the true one makes it unpredictable, so
 * that a choice is credited at once with all that it will cause. Plain data.
 */
export interface ValueFunction {
  readonly watched: readonly StatePath[];
  /** The share by which the future is discounted at each step. */
  readonly discount: number;
  /** `[output][feature]`; empty until there has been a fit. */
  readonly weights: readonly (readonly number[])[];
}

/**
 * Gives a function that turns the outputs of successive rows of one chain into h + V(after the row) − V(before it).
 * The state of `initial` is not read, so the first row of all keeps its outputs.
 */
export function shaper(
  { watched, discount, weights }: ValueFunction,
  width: number,
): (rows: Pick<Rows, "outputs" | "states">, count: number) => Float64Array {
  const features = new QuadraticFeatures(watched.length);
  const coefficients = weights.map((row) => Float64Array.from(row));
  const before = new Float64Array(width);
  let isFirst = true;
  return ({ outputs, states }, count) => {
    const shaped = outputs.slice(0, count * width);
    for (const [output, own] of coefficients.entries()) {
      let last = isFirst ? features.weighed(own, states, 0) : before[output]!;
      for (let row = 0; row < count; row++) {
        const value = features.weighed(own, states, row * watched.length);
        shaped[row * width + output]! += (1 - discount) * value - last;
        last = value;
      }
      before[output] = last;
    }
    isFirst = false;
    return shaped;
  };
}
