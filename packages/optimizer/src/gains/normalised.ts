import { centred } from "../geometry/region.ts";
import { diagonalMetric, filled, type Vector } from "../geometry/vectors.ts";
import type { GainRule } from "./gain-rule.ts";

export interface Normalised {
  readonly origin: Vector;
  /** The length of each coordinate's first step, raised to the furthest that it has since moved. */
  readonly reach: Vector;
  /** The recent mean square of each partial derivative. */
  readonly squares: Vector;
  readonly count: number;
}

/**
 * Robbins–Monro steps that are free of units: each partial derivative is divided by its own root mean square, and
 * multiplied by reach × k^(−2/3). No step is longer than about the reach, however heavy the gradient's tails.
 */
export function normalised(firstReach: Vector): GainRule<Normalised> {
  return {
    init: ({ theta }) => ({ origin: theta, reach: firstReach, squares: filled(theta.length, 0), count: 0 }),

    update(state, gradient, { theta, region }) {
      const count = state.count + 1;
      const reach = state.reach.map((far, i) => Math.max(far, Math.abs(theta[i]! - state.origin[i]!)));
      const useful = centred(region, gradient, reach);
      const squares = state.squares.map((mean, i) => mean + ((useful[i]! ** 2 - mean) * 4) / (count + 3));
      const decay = 1 / Math.cbrt(count * count);
      const gains = reach.map((far, i) => (squares[i]! > 0 ? (far * decay) / Math.sqrt(squares[i]!) : 0));
      // A coordinate without a slope so far must still be able to give way to a sum or a limit.
      const metric = diagonalMetric(gains.map((gain) => gain || Math.max(...gains) || 1));
      return { step: metric(useful), metric, state: { origin: state.origin, reach, squares, count } };
    },
  };
}
