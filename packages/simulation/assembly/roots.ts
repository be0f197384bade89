// The twin of `src/special/root.ts`. It does the same operations in the same order.
import { line, logOverRatio } from "./exponentials";
import { held } from "./held";

/** Raises `count` numbers to the power 1 / `degree`, in place, in loops short enough to overlap in the processor. */
@inline export function takeRoots(numbers: usize, room: usize, count: i32, degree: f64): void {
  const end: usize = 8 * count;
  const one = held(f64x2.splat(1));
  const rootHalf = held(i64x2.splat(0x3fe6a09e00000000));
  const exponentBits = held(i64x2.splat(0xfff0000000000000));
  const share = held(f64x2.splat(1 / degree));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const x = v128.load(numbers + offset);
    const shifted = i64x2.sub(x, rootHalf);
    const mantissa = i64x2.sub(x, v128.and(shifted, exponentBits));
    const exponent = i32x4.shr_s(i32x4.shuffle(shifted, shifted, 1, 3, 1, 3), 20);
    v128.store(numbers + offset, f64x2.mul(f64x2.convert_low_i32x4_s(exponent), share));
    v128.store(room + offset, f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one)));
  }

  const binaryShare = held(f64x2.splat(Math.LOG2E / degree));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const s = v128.load(room + offset);
    v128.store(numbers + offset, line(v128.load(numbers + offset), f64x2.mul(s, binaryShare), logOverRatio(s)));
  }

  const rounder = held(f64x2.splat(6755399441055744 + 1023));
  const ln2 = held(f64x2.splat(Math.LN2));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const log2 = v128.load(numbers + offset);
    const biased = f64x2.add(log2, rounder);
    v128.store(numbers + offset, i64x2.shl(biased, 52));
    v128.store(room + offset, f64x2.mul(f64x2.sub(log2, f64x2.sub(biased, rounder)), ln2));
  }

  const c0 = held(f64x2.splat(665280)), c1 = held(f64x2.splat(332640)), c2 = held(f64x2.splat(75600));
  const c3 = held(f64x2.splat(10080)), c4 = held(f64x2.splat(840)), c5 = held(f64x2.splat(42));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const r = v128.load(room + offset);
    const q = f64x2.mul(r, r);
    const square = f64x2.mul(q, q);
    const even = line(line(c0, c2, q), f64x2.add(c4, q), square);
    const odd = f64x2.mul(r, line(line(c1, c3, q), c5, square));
    const fraction = f64x2.div(f64x2.add(even, odd), f64x2.sub(even, odd));
    v128.store(numbers + offset, f64x2.mul(v128.load(numbers + offset), fraction));
  }
}
