import { defineModel } from "@monro/simulation";

const [LEAD_TIME, UNITS] = [3, 8];

/** Small numbers of no pattern, so that the network's units differ from the start. */
const scattered = (length: number): number[] => Array.from({ length }, (_, i) => 0.4 * Math.sin(7 * (i + 1) ** 2));

/**
 * Demand that finds no stock is lost, and an order takes three periods to arrive. The best order then depends on each
 * one that is under way, so a small neural network computes it. The cost is per period.
 */
export const lostSalesPolicy = defineModel({
  parameters: {
    inner: { start: scattered(UNITS * LEAD_TIME) },
    bias: { start: scattered(UNITS) },
    outer: { start: scattered(UNITS) },
    usualOrder: { start: 0.8 },
    meanDemand: 10,
    holdingCost: 1,
    lostSaleCost: 9,
  },
  // What is on the shelf, then what arrives in each of the next periods.
  initial: (p) => ({ stock: new Array<number>(LEAD_TIME).fill(p.meanDemand) }),
  step({ stock }, p, random) {
    let share = p.usualOrder;
    for (let unit = 0; unit < UNITS; unit++) {
      let input = p.bias[unit]!;
      for (let i = 0; i < LEAD_TIME; i++) input += p.inner[unit * LEAD_TIME + i]! * (stock[i]! / p.meanDemand - 1);
      share += p.outer[unit]! * Math.max(0, input);
    }
    const surplus = stock[0]! - random.exponential(p.meanDemand);
    stock[0] = Math.max(0, surplus) + stock[1]!;
    for (let i = 1; i < LEAD_TIME - 1; i++) stock[i] = stock[i + 1]!;
    stock[LEAD_TIME - 1] = p.meanDemand * Math.max(0, share);
    return p.holdingCost * Math.max(0, surplus) + p.lostSaleCost * Math.max(0, -surplus);
  },
});
