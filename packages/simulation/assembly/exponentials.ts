// The twin of `src/special/standard-exponential.ts`. It does the same operations in the same order.
import { held } from "./held";

const SERIES: usize = memory.data<f64>([
  2, 0.6666666666666735, 0.3999999999940942, 0.2857142874366239, 0.22222198432149784, 0.1818357216161805,
  0.15313837699209373, 0.14798198605116586,
]);

@inline function coefficient(index: i32): v128 {
  return v128.load64_splat(SERIES + 8 * index);
}

/**
 * Writes −log(1 − u) for `count` uniforms, with `ratios` as room to work in. Two short loops overlap far better in the
 * processor than one long one.
 */
@inline export function writeExponentials(uniforms: usize, ratios: usize, into: usize, count: i32): void {
  const end: usize = 8 * count;
  const one = held(f64x2.splat(1));
  const rootHalf = held(i64x2.splat(0x3fe6a09e00000000));
  const exponentBits = held(i64x2.splat(0xfff0000000000000));
  const minusLn2 = held(f64x2.splat(-Math.LN2));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const tail = f64x2.sub(one, v128.load(uniforms + offset));
    const shifted = i64x2.sub(tail, rootHalf);
    const mantissa = i64x2.sub(tail, v128.and(shifted, exponentBits));
    const exponent = i32x4.shr_s(i32x4.shuffle(shifted, shifted, 1, 3, 1, 3), 20);
    v128.store(into + offset, f64x2.mul(f64x2.convert_low_i32x4_s(exponent), minusLn2));
    v128.store(ratios + offset, f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one)));
  }

  for (let offset: usize = 0; offset < end; offset += 16) {
    const s = v128.load(ratios + offset);
    v128.store(into + offset, f64x2.sub(v128.load(into + offset), f64x2.mul(s, logOverRatio(s))));
  }
}

/** The twin of `logOverRatio` in `src/special/log-parts.ts`. */
@inline export function logOverRatio(s: v128): v128 {
  const z = f64x2.mul(s, s);
  const w = f64x2.mul(z, z);
  const low = line(line(coefficient(0), coefficient(1), z), line(coefficient(2), coefficient(3), z), w);
  const high = line(line(coefficient(4), coefficient(5), z), line(coefficient(6), coefficient(7), z), w);
  return line(low, high, f64x2.mul(w, w));
}

@inline export function line(intercept: v128, slope: v128, x: v128): v128 {
  return f64x2.add(intercept, f64x2.mul(slope, x));
}
