// Threefry-4x32-13 on four counters at once: the twin of `src/random/threefry.ts`.

/** The key's five words, then the three that are added with a round's number. */
const SCHEDULE: usize = memory.data(16 * 8, 16);

export function setKey(k0: i32, k1: i32, k2: i32, k3: i32): void {
  const k4 = 0x1bd11bda ^ k0 ^ k1 ^ k2 ^ k3;
  v128.store(SCHEDULE, i32x4.splat(k0), 0);
  v128.store(SCHEDULE, i32x4.splat(k1), 16);
  v128.store(SCHEDULE, i32x4.splat(k2), 32);
  v128.store(SCHEDULE, i32x4.splat(k3), 48);
  v128.store(SCHEDULE, i32x4.splat(k4), 64);
  v128.store(SCHEDULE, i32x4.splat(k4 + 1), 80);
  v128.store(SCHEDULE, i32x4.splat(k0 + 2), 96);
  v128.store(SCHEDULE, i32x4.splat(k1 + 3), 112);
}

@inline function keyWord(index: i32): v128 {
  return v128.load(SCHEDULE + 16 * index);
}

@inline function mix(word: v128, bits: i32, sum: v128): v128 {
  return v128.xor(v128.or(i32x4.shl(word, bits), i32x4.shr_u(word, 32 - bits)), sum);
}

/** Lane j of the four vectors is counter j. Stores four vectors of random words, laid out likewise. */
@inline export function threefry(a: v128, b: v128, c: v128, d: v128, into: usize): void {
  a = i32x4.add(a, keyWord(0)); b = i32x4.add(b, keyWord(1)); c = i32x4.add(c, keyWord(2)); d = i32x4.add(d, keyWord(3));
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
  v128.store(into, a, 0); v128.store(into, b, 16); v128.store(into, c, 32); v128.store(into, d, 48);
}
