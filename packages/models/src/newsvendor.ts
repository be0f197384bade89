import { defineModel } from "@monro/simulation";

/** How much to stock for one exponential demand, when both leftovers and shortages cost. */
export const newsvendor = defineModel({
  parameters: {
    stock: { start: 5, min: 0, max: 50 },
    meanDemand: 10,
    leftoverCost: 1,
    shortageCost: 3,
  },
  simulate(p, random) {
    const left = p.stock - random.exponential(p.meanDemand);
    return p.leftoverCost * Math.max(left, 0) + p.shortageCost * Math.max(-left, 0);
  },
});
