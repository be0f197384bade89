import { defineModel } from "monro";
import type { Case } from "./case.ts";

/** M/M/1 with arrival rate 1 and mean service time `theta`, by equation (21), with a cost for each sojourn. */
function queueCosting(costOf: (sojourn: number) => number): object {
  return defineModel({
    parameters: { theta: { start: 0.5, min: 0.01, max: 0.99 } },
    initial: () => ({ wait: 0 }),
    step(state, p, random) {
      const sojourn = state.wait + random.exponential(p.theta);
      state.wait = Math.max(sojourn - random.exponential(1), 0);
      return costOf(sojourn);
    },
    regenerates: (state) => state.wait === 0,
  });
}

const sojourns = queueCosting((sojourn) => sojourn);
const overLimit = queueCosting((sojourn) => (sojourn > 1 ? 1 : 0));

export function sojournAt(theta: number): Case {
  const [mean, derivative] = [theta / (1 - theta), 1 / (1 - theta) ** 2];
  return { label: `sojourn, θ = ${theta}`, model: sojourns, set: { theta }, parameter: "theta", mean, derivative };
}

export function overLimitAt(theta: number): Case {
  const mean = Math.exp(1 - 1 / theta);
  return {
    label: `share over 1, θ = ${theta}`,
    model: overLimit,
    set: { theta },
    parameter: "theta",
    mean,
    derivative: mean / theta ** 2,
  };
}
