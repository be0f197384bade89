/** Repeatable numbers in (0, 1) for choosing when to strike, from a multiplicative congruential generator. */
export function dice(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 20_240_601;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}
