import { double, extractExponent, logOverRatio, twoTo } from "./log-parts.ts";

/** Adding this rounds to a whole number, and leaves it in the low bits as a double's exponent is written. */
const ROUNDER = 1.5 * 2 ** 52 + 1023;

/**
 * x to the power 1 / `degree`, where x and the result are far from underflow and overflow. `assembly/roots.ts` does the
 * same operations in the same order on whole blocks, many times as fast as `**`, and the two agree bit for bit.
 */
export function root(x: number, degree: number): number {
  const exponent = extractExponent(x);
  const s = (double[0]! - 1) / (double[0]! + 1);
  const log2 = exponent * (1 / degree) + s * (Math.LOG2E / degree) * logOverRatio(s);
  const whole = log2 + ROUNDER - ROUNDER;
  // The Padé approximant of degree 6 to the exponential, good to 10⁻¹⁸ within ±½ log 2.
  const r = (log2 - whole) * Math.LN2;
  const q = r * r;
  const even = 665280 + 75600 * q + (840 + q) * (q * q);
  const odd = r * (332640 + 10080 * q + 42 * (q * q));
  return twoTo(whole) * ((even + odd) / (even - odd));
}
