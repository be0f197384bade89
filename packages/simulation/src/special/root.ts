const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0]!;

/** Adding this and taking it away again rounds to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;

/** ⌊log₂ x⌋, for a positive normal number. */
export function binaryExponent(x: number): number {
  double[0] = x;
  return (words[HIGH]! >>> 20) - 1023;
}

/** 2ⁿ, for a whole n from −1022 to 1023. */
export function twoTo(n: number): number {
  words[HIGH] = (n + 1023) << 20;
  words[1 - HIGH] = 0;
  return double[0]!;
}

/**
 * x to the power 1 / `degree`, where x and the result are far from underflow and overflow. It has no branch and no call
 * of `Math`, so the compiler can write it into a model's code, where it is several times as fast as `**`.
 */
export function root(x: number, degree: number): number {
  const exponent = binaryExponent(x * Math.SQRT2);
  const mantissa = x * twoTo(0 - exponent);
  // The series of fdlibm's logarithm, for a mantissa between √½ and √2.
  const s = (mantissa - 1) / (mantissa + 1);
  const z = s * s;
  const w = z * z;
  const low = 2 + 0.6666666666666735 * z + (0.3999999999940942 + 0.2857142874366239 * z) * w;
  const high = 0.22222198432149784 + 0.1818357216161805 * z + (0.15313837699209373 + 0.14798198605116586 * z) * w;
  const log2 = exponent * (1 / degree) + s * (Math.LOG2E / degree) * (low + high * (w * w));
  const whole = log2 + ROUNDER - ROUNDER;
  // The Padé approximant of degree 6 to the exponential, good to 10⁻¹⁸ within ±½ log 2.
  const r = (log2 - whole) * Math.LN2;
  const q = r * r;
  const even = 665280 + 75600 * q + (840 + q) * (q * q);
  const odd = r * (332640 + 10080 * q + 42 * (q * q));
  return twoTo(whole) * ((even + odd) / (even - odd));
}
