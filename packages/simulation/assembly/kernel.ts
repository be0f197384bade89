// AssemblyScript: the default generator, on four counters at once. `src/random/plain-generator.ts` is its twin and its
// definition. Only additions, multiplications and divisions touch a double, so the two agree bit for bit.

/** The most variates in one call. */
export const CAPACITY: i32 = 1024;
export const UNIFORMS: usize = memory.data(8 * CAPACITY, 16);
export const EXPONENTIALS: usize = memory.data(8 * CAPACITY, 16);

// V8 rebuilds a vector constant at each use, which costs more than loading it from memory.
const SERIES: usize = memory.data<f64>([
  2, 0.6666666666666735, 0.3999999999940942, 0.2857142874366239, 0.22222198432149784, 0.1818357216161805,
  0.15313837699209373, 0.14798198605116586,
]);
const SCHEDULE: usize = memory.data(16 * 8, 16);

@inline function mix(word: v128, bits: i32, sum: v128): v128 {
  return v128.xor(v128.or(i32x4.shl(word, bits), i32x4.shr_u(word, 32 - bits)), sum);
}

@inline function keyWord(index: i32): v128 {
  return v128.load(SCHEDULE + 16 * index);
}

/** Makes the leading 52 of each lane's 64 bits a number in [1, 2), then moves it to the middle of its cell in (0, 1). */
@inline function storeUniforms(at: usize, bits: v128, one: v128, nearlyOne: v128): void {
  v128.store(at, f64x2.sub(v128.or(i64x2.shr_u(bits, 12), one), nearlyOne));
}

/**
 * Writes `count` uniforms, rounded up to 8, by Threefry-4x32-13: `pairsPerRow` counters from `pairLow` on, for each
 * replication from `rowLow` on. The caller sees to it that neither low word wraps around.
 */
export function fillUniforms(
  k0: i32, k1: i32, k2: i32, k3: i32,
  pairLow: i32, pairHigh: i32, rowLow: i32, rowHigh: i32,
  pairsPerRow: i32, count: i32,
): void {
  const k4 = 0x1bd11bda ^ k0 ^ k1 ^ k2 ^ k3;
  v128.store(SCHEDULE, i32x4.splat(k0), 0);
  v128.store(SCHEDULE, i32x4.splat(k1), 16);
  v128.store(SCHEDULE, i32x4.splat(k2), 32);
  v128.store(SCHEDULE, i32x4.splat(k3), 48);
  v128.store(SCHEDULE, i32x4.splat(k4), 64);
  v128.store(SCHEDULE, i32x4.splat(k4 + 1), 80);
  v128.store(SCHEDULE, i32x4.splat(k0 + 2), 96);
  v128.store(SCHEDULE, i32x4.splat(k1 + 3), 112);
  const start = i32x4.splat(pairLow + k0);
  const second = i32x4.splat(pairHigh + k1);
  const fourth = i32x4.splat(rowHigh + k3);
  const width = i32x4.splat(pairsPerRow);
  const pairStep = i32x4.splat(4 % pairsPerRow);
  const rowStep = i32x4.splat(4 / pairsPerRow);
  let pair = i32x4(0, 1 % pairsPerRow, 2 % pairsPerRow, 3 % pairsPerRow);
  let row = i32x4.add(i32x4.splat(rowLow + k2), i32x4(0, 1 / pairsPerRow, 2 / pairsPerRow, 3 / pairsPerRow));
  const one = f64x2.splat(1);
  const nearlyOne = f64x2.splat(1 - f64.EPSILON / 2);

  for (let at = UNIFORMS, end = UNIFORMS + 8 * count; at < end; at += 64) {
    let a = i32x4.add(start, pair), b = second, c = row, d = fourth;
    a = i32x4.add(a, b); b = mix(b, 10, a); c = i32x4.add(c, d); d = mix(d, 26, c);
    a = i32x4.add(a, d); d = mix(d, 11, a); c = i32x4.add(c, b); b = mix(b, 21, c);
    a = i32x4.add(a, b); b = mix(b, 13, a); c = i32x4.add(c, d); d = mix(d, 27, c);
    a = i32x4.add(a, d); d = mix(d, 23, a); c = i32x4.add(c, b); b = mix(b, 5, c);
    a = i32x4.add(a, keyWord(1)); b = i32x4.add(b, keyWord(2)); c = i32x4.add(c, keyWord(3)); d = i32x4.add(d, keyWord(5));
    a = i32x4.add(a, b); b = mix(b, 6, a); c = i32x4.add(c, d); d = mix(d, 20, c);
    a = i32x4.add(a, d); d = mix(d, 17, a); c = i32x4.add(c, b); b = mix(b, 11, c);
    a = i32x4.add(a, b); b = mix(b, 25, a); c = i32x4.add(c, d); d = mix(d, 10, c);
    a = i32x4.add(a, d); d = mix(d, 18, a); c = i32x4.add(c, b); b = mix(b, 20, c);
    a = i32x4.add(a, keyWord(2)); b = i32x4.add(b, keyWord(3)); c = i32x4.add(c, keyWord(4)); d = i32x4.add(d, keyWord(6));
    a = i32x4.add(a, b); b = mix(b, 10, a); c = i32x4.add(c, d); d = mix(d, 26, c);
    a = i32x4.add(a, d); d = mix(d, 11, a); c = i32x4.add(c, b); b = mix(b, 21, c);
    a = i32x4.add(a, b); b = mix(b, 13, a); c = i32x4.add(c, d); d = mix(d, 27, c);
    a = i32x4.add(a, d); d = mix(d, 23, a); c = i32x4.add(c, b); b = mix(b, 5, c);
    a = i32x4.add(a, keyWord(3)); b = i32x4.add(b, keyWord(4)); c = i32x4.add(c, keyWord(0)); d = i32x4.add(d, keyWord(7));
    a = i32x4.add(a, b); b = mix(b, 6, a); c = i32x4.add(c, d); d = mix(d, 20, c);

    // Lane j holds counter j, whose words (a, b) make one uniform and (c, d) the next.
    const ab01 = i32x4.shuffle(a, b, 0, 4, 1, 5), cd01 = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const ab23 = i32x4.shuffle(a, b, 2, 6, 3, 7), cd23 = i32x4.shuffle(c, d, 2, 6, 3, 7);
    storeUniforms(at, i64x2.shuffle(ab01, cd01, 0, 2), one, nearlyOne);
    storeUniforms(at + 16, i64x2.shuffle(ab01, cd01, 1, 3), one, nearlyOne);
    storeUniforms(at + 32, i64x2.shuffle(ab23, cd23, 0, 2), one, nearlyOne);
    storeUniforms(at + 48, i64x2.shuffle(ab23, cd23, 1, 3), one, nearlyOne);

    pair = i32x4.add(pair, pairStep);
    const wrapped = i32x4.ge_s(pair, width);
    pair = i32x4.sub(pair, v128.and(wrapped, width));
    row = i32x4.sub(i32x4.add(row, rowStep), wrapped);
  }
}

@inline function coefficient(index: i32): v128 {
  return v128.load64_splat(SERIES + 8 * index);
}

/** Writes −log(1 − u) for the first `count` uniforms, as `src/special/standard-exponential.ts` does. */
export function fillExponentials(count: i32): void {
  const one = f64x2.splat(1);
  const rootHalf = i64x2.splat(0x3fe6a09e00000000);
  const minusLn2 = f64x2.splat(-Math.LN2);
  for (let offset: usize = 0, end: usize = 8 * count; offset < end; offset += 16) {
    const tail = f64x2.sub(one, v128.load(offset, UNIFORMS));
    const high = i32x4.shr_s(i32x4.sub(tail, rootHalf), 20);
    const mantissa = i64x2.sub(tail, i64x2.shl(i64x2.shr_u(high, 32), 52));
    const exponent = f64x2.convert_low_i32x4_s(i32x4.shuffle(high, high, 1, 3, 1, 3));
    const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const z = f64x2.mul(s, s);
    const w = f64x2.mul(z, z);
    let odd = f64x2.add(coefficient(5), f64x2.mul(w, coefficient(7)));
    odd = f64x2.add(coefficient(3), f64x2.mul(w, odd));
    odd = f64x2.add(coefficient(1), f64x2.mul(w, odd));
    let even = f64x2.add(coefficient(4), f64x2.mul(w, coefficient(6)));
    even = f64x2.add(coefficient(2), f64x2.mul(w, even));
    const series = f64x2.add(coefficient(0), f64x2.add(f64x2.mul(z, odd), f64x2.mul(w, even)));
    v128.store(offset, f64x2.sub(f64x2.mul(exponent, minusLn2), f64x2.mul(s, series)), EXPONENTIALS);
  }
}
