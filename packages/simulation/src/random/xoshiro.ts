/**
 * One step of xoshiro256+ (Blackman and Vigna 2021, "Scrambled linear pseudorandom number generators").
 * The state is four 64-bit words and the result is one, each held as its low half and then its high half.
 */
export function xoshiro(state: Int32Array, into: Int32Array): void {
  const lowSum = (state[0]! >>> 0) + (state[6]! >>> 0);
  into[0] = lowSum;
  into[1] = state[1]! + state[7]! + (lowSum >= 2 ** 32 ? 1 : 0);

  const shiftedLow = state[2]! << 17;
  const shiftedHigh = (state[3]! << 17) | (state[2]! >>> 15);
  for (let half = 0; half < 2; half++) {
    state[4 + half]! ^= state[half]!;
    state[6 + half]! ^= state[2 + half]!;
    state[2 + half]! ^= state[4 + half]!;
    state[half]! ^= state[6 + half]!;
    state[4 + half]! ^= half === 0 ? shiftedLow : shiftedHigh;
  }
  // A rotation by 45 bits swaps the halves and turns by 13 more.
  const low = state[6]!;
  const high = state[7]!;
  state[6] = (high << 13) | (low >>> 19);
  state[7] = (low << 13) | (high >>> 19);
}
