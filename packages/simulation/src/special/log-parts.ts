/** Scratch room through which the bits of a number are reached. */
export const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0]!;

/** The high word of √½. */
const ROOT_HALF = 0x3fe6a09e;

/** Writes a positive normal number as a mantissa in [√½, √2), which it leaves in `double`, times a power of 2. */
export function extractExponent(x: number): number {
  double[0] = x;
  const exponent = (words[HIGH]! - ROOT_HALF) >> 20;
  words[HIGH] = words[HIGH]! - (exponent << 20);
  return exponent;
}

/** 2ⁿ, for a whole n from −1022 to 1023. */
export function twoTo(n: number): number {
  words[HIGH] = (n + 1023) << 20;
  words[1 - HIGH] = 0;
  return double[0]!;
}

/** log(m) / s for such a mantissa m and s = (m − 1) / (m + 1), by the series of fdlibm's logarithm. */
export function logOverRatio(s: number): number {
  const z = s * s;
  const w = z * z;
  const low = 2 + 0.6666666666666735 * z + (0.3999999999940942 + 0.2857142874366239 * z) * w;
  const high = 0.22222198432149784 + 0.1818357216161805 * z + (0.15313837699209373 + 0.14798198605116586 * z) * w;
  return low + high * (w * w);
}
