import { gammainc, gammaincinv, gammaincTemme, gammaln } from "./functions.ts";
import { normalQuantile } from "./standard-normal.ts";

/**
 * Once x passes 1000, stdlib's `gammainc` 0.3 takes an asymptotic series even where the shape is as large as x, and is
 * off by up to 10%. So for large shapes its own version of Temme's expansion is called directly.
 */
const LARGE_SHAPE = 500;
const NEWTON_STEPS = 4;

/** The probability that a gamma variate of scale 1 lies below x, or above it. */
export function gammaTail(x: number, shape: number, upper: boolean): number {
  if (shape < LARGE_SHAPE || Math.abs(x / shape - 1) > 0.4) return gammainc(x, shape, true, upper);
  const farSide = gammaincTemme(shape, x);
  return upper === x >= shape ? farSide : 1 - farSide;
}

/** The inverse of `gammaTail`. */
export function gammaTailInverse(tail: number, shape: number, upper: boolean): number {
  if (shape < LARGE_SHAPE || tail < 1e-100) return gammaincinv(tail, shape, upper);
  const sign = upper ? -1 : 1;
  // Wilson and Hilferty's cube, then Newton's method on the log of the tail.
  let x = shape * (1 - 1 / (9 * shape) + (sign * normalQuantile(tail)) / (3 * Math.sqrt(shape))) ** 3;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const reached = gammaTail(x, shape, upper);
    const density = Math.exp((shape - 1) * Math.log(x) - x - gammaln(shape));
    x -= (sign * Math.log(reached / tail) * reached) / density;
  }
  return x;
}
