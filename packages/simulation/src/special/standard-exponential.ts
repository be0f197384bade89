import { double, extractExponent, logOverRatio } from "./log-parts.ts";

/**
 * −log(1 − u), by the series of fdlibm's logarithm. `assembly/exponentials.ts` does the same operations in the same
 * order, so the two agree bit for bit, which `Math.log` would not promise.
 */
export function standardExponential(uniform: number): number {
  const tail = 1 - uniform;
  if (!(tail > 0)) return -Math.log(tail);
  const exponent = extractExponent(tail);
  const s = (double[0]! - 1) / (double[0]! + 1);
  const value = exponent * -Math.LN2 - s * logOverRatio(s);
  // The generator's uniforms lose nothing in 1 − u. Any other gets back what was rounded away.
  const lost = uniform - (1 - tail);
  return lost === 0 ? value + 0 : value + lost / tail;
}
