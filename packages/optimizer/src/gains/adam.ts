import { MonroError } from "@monro/simulation";
import { centred } from "../geometry/region.ts";
import { diagonalMetric, filled, type Vector } from "../geometry/vectors.ts";
import { type GainRule, requirePositive } from "./gain-rule.ts";

/** The settings of Adam. */
export interface AdamOptions {
  /** About how far a step moves a parameter: one number for all, or one for each in the order of the start. */
  readonly scale: number | readonly number[];
  /** The steps shrink in a straight line, to nothing after so many. Default: they keep their length. */
  readonly steps?: number;
  /** The share of the mean gradient that each step keeps, at least 0 and below 1. Default: 0.9. */
  readonly momentum?: number;
  /** The same for the mean square. Default: 0.99, which recovers from one huge gradient sooner than the paper's 0.999. */
  readonly memory?: number;
}

/** The running means of each partial derivative and of its square. */
export interface Moments {
  readonly means: Vector;
  readonly squares: Vector;
}

function requireShare(name: string, value: number): void {
  if (!(value >= 0 && value < 1))
    throw new MonroError("input", `adam: ${name} must be at least 0 and below 1, but is ${String(value)}.`);
}

/**
 * Adam (Kingma and Ba 2015, algorithm 1): each parameter moves by `scale` times its recent mean derivative over the
 * root of its recent mean square. It needs no curvature, so it suits thousands of parameters. Steps of one length never
 * settle: give `steps`, use the `average` of the iterates, or chain it with `power`.
 */
export function adam({ scale, steps = Infinity, momentum = 0.9, memory = 0.99 }: AdamOptions): GainRule<Moments> {
  for (const length of typeof scale === "object" ? scale : [scale]) requirePositive("adam", "scale", length);
  if (steps !== Infinity) requirePositive("adam", "steps", steps);
  requireShare("momentum", momentum);
  requireShare("memory", memory);
  return {
    init({ theta: { length } }) {
      if (typeof scale === "object" && scale.length !== length)
        throw new MonroError("input", `adam: scale has ${scale.length} numbers, but there are ${length} parameters.`);
      return { means: filled(length, 0), squares: filled(length, 0) };
    },

    update(state, gradient, { n, region }) {
      const lengths = typeof scale === "object" ? scale : filled(gradient.length, scale);
      const useful = centred(region, gradient, lengths);
      const [means, squares, gains, step] = [
        state.means.slice(),
        state.squares.slice(),
        useful.slice(),
        useful.slice(),
      ];
      const decay = Math.max(0, 1 - (n - 1) / steps) / (1 - momentum ** n);
      const unbiased = 1 / (1 - memory ** n);
      let largest = 0;
      for (let i = 0; i < useful.length; i++) {
        const slope = useful[i]!;
        means[i] = momentum * means[i]! + (1 - momentum) * slope;
        squares[i] = memory * squares[i]! + (1 - memory) * slope * slope;
        gains[i] = squares[i]! > 0 ? lengths[i]! / Math.sqrt(unbiased * squares[i]!) : 0;
        step[i] = decay * gains[i]! * means[i]!;
        largest = Math.max(largest, gains[i]!);
      }
      // A coordinate without a slope so far must still be able to give way to a sum or a limit.
      return { step, metric: diagonalMetric(gains.map((gain) => gain || largest || 1)), state: { means, squares } };
    },
  };
}
