import type { Leaf } from "@monro/simulation";
import { type JointEstimate, slopeIndex } from "@monro/statistics";
import type { Vector } from "./partials.ts";

/** The outputs' means, with each pooled result's sum divided by its count. With no observations that is NaN. */
export function meansPerObservation(pooled: readonly Leaf[], means: Vector): Vector {
  if (pooled.length === 0) return means;
  const divided = [...means];
  for (const { at } of pooled) divided[at] = means[at]! / means[at + 1]!;
  return divided;
}

/**
 * The same for an estimate, by the quotient rule and the delta method at the means `anchor`. A result with no
 * observations there is left as it is.
 */
export function perObservation(pooled: readonly Leaf[], outputs: JointEstimate, anchor: Vector): JointEstimate {
  if (pooled.length === 0) return outputs;
  const width = anchor.length;
  const dimension = outputs.value.length / width - 1;
  const [value, bias] = [[...outputs.value], [...outputs.bias]];
  const errors = outputs.errors.map((part) => [...part]);
  for (const { at } of pooled) {
    const count = anchor[at + 1]!;
    if (!(count > 0)) continue;
    const ratio = anchor[at]! / count;
    const change = (row: Vector, sum: number, counted: number): number => (row[sum]! - ratio * row[counted]!) / count;
    const allowance = (sum: number, counted: number): number => (bias[sum]! + Math.abs(ratio) * bias[counted]!) / count;
    value[at] = ratio + change(value, at, at + 1);
    bias[at] = allowance(at, at + 1);
    for (const part of errors) part[at] = change(part, at, at + 1);
    for (let coordinate = 0; coordinate < dimension; coordinate++) {
      const sum = slopeIndex(width, dimension, at, coordinate);
      const counted = sum + dimension;
      const [slope, growth] = [change(value, sum, counted), value[counted]!];
      value[sum] = slope;
      bias[sum] = allowance(sum, counted) + (Math.abs(growth) * bias[at]! + Math.abs(slope) * bias[at + 1]!) / count;
      for (const part of errors)
        part[sum] = change(part, sum, counted) - (growth * part[at]! + slope * part[at + 1]!) / count;
    }
  }
  return { value, errors, freedom: outputs.freedom, bias };
}
