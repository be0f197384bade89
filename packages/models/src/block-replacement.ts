import { defineModel } from "@monro/simulation";

/** A unit with a Weibull life is renewed at each failure, and at every multiple of `interval` whatever its age. */
export const blockReplacement = defineModel({
  parameters: {
    interval: { start: 1, min: 0.05, max: 1.5 },
    failureCost: 5,
    plannedCost: 1,
    shape: 2,
    scale: 1,
  },
  simulate(p, random) {
    let cost = p.plannedCost;
    let nextFailure = random.weibull(p.shape, p.scale);
    while (nextFailure < p.interval) {
      cost += p.failureCost;
      nextFailure += random.weibull(p.shape, p.scale);
    }
    return cost;
  },
  objective: (cost, p) => cost / p.interval,
});
