import { type Estimate, type JointEstimate, varianceOf, Z95 } from "@monro/statistics";

/** A positive number whose logarithm has the standard error `relativeError`, with its interval on the log scale. */
export function onLogScale(value: number, relativeError: number): Estimate {
  const factor = Math.exp(Z95 * relativeError);
  return { value, stderr: value * relativeError, interval: [value / factor, value * factor] };
}

/** The positive number whose logarithm is at `index`. */
export function fromLogarithm(joint: JointEstimate, index: number): Estimate {
  return onLogScale(Math.exp(joint.value[index]!), Math.sqrt(varianceOf(joint, index)));
}
