import { addCounts, type Counts, noCounts } from "./counts.ts";

/** The first horizon, whose quarter is still longer than the steps in which swapped events settle. */
export const LEAST_HORIZON = 16;

const SUMS = ["products", "productSquares", "earlySquares", "signs", "signed"] as const;

/** Over the pairs followed to one horizon: the products of a pair's early and late differences, their squares and their signs. */
export type Persistence = Counts<(typeof SUMS)[number]>;

/** For how many steps a pair is followed if it does not come together, and the evidence on whether that is enough. */
export type Horizon = { readonly steps: number; readonly persistence: Persistence };

/** A horizon of at least so many steps, as yet untested. It is a power of two, so that jobs can pool their evidence. */
export function horizonOf(steps: number): Horizon {
  return { steps: 2 ** Math.ceil(Math.log2(Math.max(LEAST_HORIZON, steps))), persistence: noCounts(SUMS) };
}

/** The longest of some horizons, with all the evidence on it. */
export function longestOf(horizons: readonly Horizon[]): Horizon {
  const steps = Math.max(...horizons.map((horizon) => horizon.steps));
  const evidence = horizons.filter((horizon) => horizon.steps === steps).map(({ persistence }) => persistence);
  return { steps, persistence: evidence.reduce((sum, counts) => addCounts(sum, counts)) };
}

/**
 * Whether a pair's early difference still tells of its late one, so that it has not been forgotten. That shows much
 * sooner than a mean of the late differences does, in which splits of opposite signs cancel. In a queue a few pairs carry
 * the sum of the products, so their signs are tested too. Either test asks for 3 standard errors, and for a late part
 * of 5% of the early one.
 */
export function isTooShort({
  persistence: { products, productSquares, earlySquares, signs, signed },
}: Horizon): boolean {
  const isSignificant = products ** 2 > 9 * productSquares || (signs ** 2 > 9 * signed && signs * products > 0);
  return isSignificant && Math.abs(products) > 0.05 * earlySquares;
}

/** Whether a dozen pairs or more lean to keeping their sign, by one standard error. Where one run is only ahead, they reverse it. */
export function mayPersist({ persistence: { signs, signed } }: Horizon): boolean {
  return signed >= 12 && signs > Math.sqrt(signed);
}

/** Whether the late differences are surely next to nothing, so that half the horizon would do. */
export function isAmple({ persistence: { products, productSquares, earlySquares } }: Horizon): boolean {
  return Math.abs(products) + 3 * Math.sqrt(productSquares) < 0.002 * earlySquares;
}

/**
 * The weight of a pair's difference so many steps after the split: 1 for half the horizon, then easing to 0. A sharp
 * end would bias a difference that swings to and fro, as when one run is a step ahead of the other.
 */
export function taper(step: number, horizon: number): number {
  const left = Math.max(0, Math.min(1, 2 - (2 * step) / horizon));
  return left * left * (3 - 2 * left);
}
