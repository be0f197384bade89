import { dot, scaled, type Vector } from "../geometry/vectors.ts";
import { type GainRule, requirePositive } from "./gain-rule.ts";

/**
 * The gain `scale / (1 + reversals)` of Kesten (1958): it falls only when a gradient points against the one before,
 * so it keeps its pace on the way from a far start. It still needs a scale in the problem's units.
 */
export function kesten({ scale }: { readonly scale: number }): GainRule<{ reversals: number; last: Vector }> {
  requirePositive("kesten", "scale", scale);
  return {
    init: () => ({ reversals: 0, last: [] }),
    update(state, gradient) {
      const reversals = state.reversals + Number(dot(state.last, gradient) < 0);
      return { step: scaled(gradient, scale / (1 + reversals)), state: { reversals, last: gradient } };
    },
  };
}
