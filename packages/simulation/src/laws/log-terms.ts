/** a · log(x), taken as 0 where a is 0, even at x = 0. */
export function timesLog(a: number, x: number): number {
  return a === 0 ? 0 : a * Math.log(x);
}

/** a · log(1 − x), taken as 0 where a is 0, even at x = 1. */
export function timesLogComplement(a: number, x: number): number {
  return a === 0 ? 0 : a * Math.log1p(-x);
}

/** a / x, the derivative of a · log(x), taken as 0 where a is 0. */
export function over(a: number, x: number): number {
  return a === 0 ? 0 : a / x;
}

/** The log density of a law that has shrunk to one point, which counts as a probability of 1. */
export function logPointMass(value: number, point: number): number {
  return value === point ? 0 : -Infinity;
}

export function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}

/**
 * With a tiny shape, much of a gamma or beta law lies below every double. Such values are lumped at this one, whose
 * density and score are those of the whole lump, so that the likelihood ratio stays finite and unbiased.
 */
export const SMALLEST_VARIATE = 2 ** -900;
