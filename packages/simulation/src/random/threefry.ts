/**
 * Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw 2011, "Parallel random numbers: as easy as 1, 2, 3").
 * It turns a key and a counter, four 32-bit words each, into four random words. `assembly/threefry.ts` is its twin.
 */
export function threefry(key: Int32Array, c0: number, c1: number, c2: number, c3: number, into: Int32Array): void {
  let k0 = key[0]!;
  let k1 = key[1]!;
  let k2 = key[2]!;
  let k3 = key[3]!;
  let k4 = PARITY ^ k0 ^ k1 ^ k2 ^ k3;
  let a = (c0 + k0) | 0;
  let b = (c1 + k1) | 0;
  let c = (c2 + k2) | 0;
  let d = (c3 + k3) | 0;
  for (let round = 0; round < ROUNDS; round++) {
    a = (a + b) | 0;
    c = (c + d) | 0;
    const mixed = rotate(b, FIRST_ROTATION[round & 7]!) ^ a;
    b = rotate(d, SECOND_ROTATION[round & 7]!) ^ c;
    d = mixed;
    if ((round & 3) === 3) {
      const used = k0;
      k0 = k1;
      k1 = k2;
      k2 = k3;
      k3 = k4;
      k4 = used;
      a = (a + k0) | 0;
      b = (b + k1) | 0;
      c = (c + k2) | 0;
      d = (d + k3 + (round >> 2) + 1) | 0;
    }
  }
  // Each round swaps the second and fourth words, so an odd number of rounds leaves them swapped.
  into[0] = a;
  into[1] = d;
  into[2] = c;
  into[3] = b;
}

const ROUNDS = 13;
const PARITY = 0x1bd11bda;
const FIRST_ROTATION = Int32Array.of(10, 11, 13, 23, 6, 17, 25, 18);
const SECOND_ROTATION = Int32Array.of(26, 21, 27, 5, 20, 11, 10, 20);

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

export function highWord(whole: number): number {
  return Math.floor(whole / 2 ** 32) | 0;
}
