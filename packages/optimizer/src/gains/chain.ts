import type { Metric } from "../geometry/vectors.ts";
import type { GainRule } from "./gain-rule.ts";

/** Applies rules in turn, each to the step of the one before: `chain(newton({ hessian }), harmonic(1))`. */
export function chain(...rules: readonly GainRule[]): GainRule<readonly unknown[]> {
  return {
    init: (position) => rules.map((rule) => rule.init(position)),
    update(states, gradient, position) {
      let step = gradient;
      let metric: Metric | undefined;
      const state = rules.map((rule, index) => {
        const update = rule.update(states[index], step, position);
        step = update.step;
        metric = update.metric ?? metric;
        return update.state;
      });
      return { step, state, metric };
    },
  };
}
