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
