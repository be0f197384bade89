import type { Vector } from "../../geometry/vectors.ts";

/** The price of one constraint on a mean, as a descent has learned it. */
export interface Price {
  /** The Lagrange multiplier. */
  readonly multiplier: number;
  /** Running means: of the constraint's excess, of its square, and of the squared lengths of the two gradients. */
  readonly excess: number;
  readonly square: number;
  readonly ownSlope: number;
  readonly objectiveSlope: number;
}

/** The share by which a typical excess changes the multiplier in one step, and raises the price at once. */
const [INTEGRAL, PROPORTIONAL] = [0.05, 0.5];
/** The running means rest on about so many steps: the excess on as many as Adam's momentum, and the sizes on more. */
const [RECENT, LASTING] = [10, 50];

export function priceFrom(multiplier: number): Price {
  return { multiplier, excess: 0, square: 0, ownSlope: 0, objectiveSlope: 0 };
}

/** The squared length of a gradient, with each coordinate in units of its scale. */
export function squaredLength(gradient: Vector, scale: Vector): number {
  return gradient.reduce((total, slope, i) => total + (slope * scale[i]!) ** 2, 0);
}

/**
 * Step n of ascent on a multiplier, with the proportional term that damps its swings (Stooke, Achiam and Abbeel 2020).
 * The excess is divided by its own typical size and the multiplier measured against the ratio of the two gradients, so
 * that no unit matters. `decay` falls to 0 with the steps. Gives the new price, and the weight of the constraint's slope.
 */
export function repriced(
  price: Price,
  seen: Pick<Price, "excess" | "ownSlope" | "objectiveSlope">,
  n: number,
  decay: number,
): { price: Price; weight: number } {
  const followed = (mean: number, latest: number, span: number): number => mean + (latest - mean) / Math.min(n, span);
  const excess = followed(price.excess, seen.excess, RECENT);
  const square = followed(price.square, seen.excess ** 2, LASTING);
  const ownSlope = followed(price.ownSlope, seen.ownSlope, LASTING);
  const objectiveSlope = followed(price.objectiveSlope, seen.objectiveSlope, LASTING);
  const ratio = ownSlope > 0 ? Math.sqrt((objectiveSlope || 1) / ownSlope) : 0;
  const unit = square > 0 ? (ratio + price.multiplier) / Math.sqrt(square) : 0;
  const multiplier = Math.max(0, price.multiplier + INTEGRAL * decay * unit * seen.excess);
  return {
    price: { multiplier, excess, square, ownSlope, objectiveSlope },
    weight: Math.max(0, multiplier + PROPORTIONAL * unit * excess),
  };
}
