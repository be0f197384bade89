const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0]!;

/** The high word of √½: a mantissa is brought into [√½, √2). */
const ROOT_HALF = 0x3fe6a09e;

/**
 * −log(1 − u), by the series of fdlibm's logarithm. `assembly/exponentials.ts` does the same operations in the same
 * order, so the two agree bit for bit, which `Math.log` would not promise.
 */
export function standardExponential(uniform: number): number {
  const tail = 1 - uniform;
  if (!(tail > 0)) return -Math.log(tail);
  double[0] = tail;
  const exponent = (words[HIGH]! - ROOT_HALF) >> 20;
  words[HIGH] = words[HIGH]! - (exponent << 20);
  const s = (double[0] - 1) / (double[0] + 1);
  const z = s * s;
  const w = z * z;
  const low = 2 + 0.6666666666666735 * z + (0.3999999999940942 + 0.2857142874366239 * z) * w;
  const high = 0.22222198432149784 + 0.1818357216161805 * z + (0.15313837699209373 + 0.14798198605116586 * z) * w;
  const value = exponent * -Math.LN2 - s * (low + high * (w * w));
  // The generator's uniforms lose nothing in 1 − u. Any other gets back what was rounded away.
  const lost = uniform - (1 - tail);
  return lost === 0 ? value + 0 : value + lost / tail;
}
