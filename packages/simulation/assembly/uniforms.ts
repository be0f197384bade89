// The twin of `src/random/plain-generator.ts`, which defines the stream.
import { held } from "./held";
import { threefry } from "./threefry";

const HEAD: i64 = 32;
const SEGMENT: i64 = 256;
const STATE: usize = memory.data(64, 16);

/** Makes the leading 52 bits of each lane a number in [1, 2), then moves it to the middle of its cell in (0, 1). */
@inline function uniformsOf(bits: v128, one: v128, nearlyOne: v128): v128 {
  return f64x2.sub(v128.or(i64x2.shr_u(bits, 12), one), nearlyOne);
}

/** Writes `width` uniforms from `position` on, for consecutive replications. It may write six more than `count`. */
export function writeUniforms(into: usize, replication: i64, position: i64, width: i32, count: i32): void {
  if (position + width <= HEAD) {
    writeHeads(into, replication, <i32>position >> 1, width >> 1, count);
    return;
  }
  for (const end = into + 8 * count; into < end; replication++) {
    for (let at = position, left = width; left > 0; ) {
      const size = min(left, <i32>(at < HEAD ? HEAD - at : SEGMENT - (at % SEGMENT)));
      if (at < HEAD) writeHeads(into, replication, <i32>at >> 1, size >> 1, size);
      else writeSegment(into, replication, at, size);
      into += 8 * size;
      at += size;
      left -= size;
    }
  }
}

function writeHeads(into: usize, replication: i64, firstPair: i32, pairs: i32, count: i32): void {
  const end = into + 8 * count;
  const start = held(i32x4.splat(firstPair));
  const rowLow = held(i32x4.splat(<i32>replication));
  const rowHigh = held(i32x4.splat(<i32>(replication >> 32)));
  const width = held(i32x4.splat(pairs));
  const pairStep = held(i32x4.splat(4 % pairs));
  const rowStep = held(i32x4.splat(4 / pairs));
  let pair = i32x4(0, 1 % pairs, 2 % pairs, 3 % pairs);
  let row = i32x4.add(rowLow, i32x4(0, 1 / pairs, 2 / pairs, 3 / pairs));
  for (let at = into; at < end; at += 64) {
    threefry(i32x4.add(start, pair), i32x4.splat(0), row, i32x4.sub(rowHigh, i32x4.lt_u(row, rowLow)), at);
    pair = i32x4.add(pair, pairStep);
    const wrapped = i32x4.ge_s(pair, width);
    pair = i32x4.sub(pair, v128.and(wrapped, width));
    row = i32x4.sub(i32x4.add(row, rowStep), wrapped);
  }

  // A counter's words (a, b) make one uniform, and (c, d) the next.
  const one = held(f64x2.splat(1));
  const nearlyOne = held(f64x2.splat(1 - f64.EPSILON / 2));
  for (let at = into; at < end; at += 64) {
    const a = v128.load(at, 0), b = v128.load(at, 16), c = v128.load(at, 32), d = v128.load(at, 48);
    const ab01 = i32x4.shuffle(a, b, 0, 4, 1, 5), cd01 = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const ab23 = i32x4.shuffle(a, b, 2, 6, 3, 7), cd23 = i32x4.shuffle(c, d, 2, 6, 3, 7);
    v128.store(at, uniformsOf(i64x2.shuffle(ab01, cd01, 0, 2), one, nearlyOne), 0);
    v128.store(at, uniformsOf(i64x2.shuffle(ab01, cd01, 1, 3), one, nearlyOne), 16);
    v128.store(at, uniformsOf(i64x2.shuffle(ab23, cd23, 0, 2), one, nearlyOne), 32);
    v128.store(at, uniformsOf(i64x2.shuffle(ab23, cd23, 1, 3), one, nearlyOne), 48);
  }
}

/** Two xoshiro256+ generators side by side, from the start of the segment that holds `position`. */
function writeSegment(into: usize, replication: i64, position: i64, count: i32): void {
  const counter = HEAD / 2 + 4 * (position / SEGMENT);
  threefry(
    i32x4.add(i32x4.splat(<i32>counter), i32x4(0, 1, 2, 3)),
    i32x4.splat(<i32>(counter >> 32)),
    i32x4.splat(<i32>replication),
    i32x4.splat(<i32>(replication >> 32)),
    STATE,
  );
  let s0 = v128.load(STATE, 0), s1 = v128.load(STATE, 16), s2 = v128.load(STATE, 32), s3 = v128.load(STATE, 48);
  const one = held(f64x2.splat(1));
  const nearlyOne = held(f64x2.splat(1 - f64.EPSILON / 2));
  for (let i = -<i32>(position % SEGMENT); i < count; i += 2) {
    if (i >= 0) v128.store(into + 8 * i, uniformsOf(i64x2.add(s0, s3), one, nearlyOne));
    const shifted = i64x2.shl(s1, 17);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = v128.or(i64x2.shl(s3, 45), i64x2.shr_u(s3, 19));
  }
}
