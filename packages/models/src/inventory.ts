import { defineModel } from "@monro/simulation";

/** Periodic review with backlogging and no lead time: a level below `s` is raised to `S`. The cost is per period. */
export const inventory = defineModel({
  parameters: {
    s: { start: 5, min: 0, max: 40 },
    S: { start: 15, min: 0, max: 80 },
    meanDemand: 10,
    orderCost: 20,
    holdingCost: 1,
    shortageCost: 9,
  },
  initial: (p) => ({ level: p.S, ordered: true }),
  // A period's demand, then the review that opens the next.
  step(stock, p, random) {
    const left = stock.level - random.exponential(p.meanDemand);
    const cost = p.holdingCost * Math.max(left, 0) + p.shortageCost * Math.max(-left, 0);
    stock.ordered = left < p.s;
    stock.level = stock.ordered ? p.S : left;
    return stock.ordered ? cost + p.orderCost : cost;
  },
  regenerates: (stock) => stock.ordered,
  constraints: (_mean, p) => ({ levelOrder: p.s - p.S }),
});
