// A newsvendor with an all-units discount from 120 units: the optimum is at the price break.
export default {
  parameters: { order: { start: 100, min: 0, max: 300 } },
  simulate(p, random) {
    const price = p.order >= 120 ? 5 : 6;
    return 10 * Math.min(p.order, random.normal(100, 20)) - price * p.order;
  },
  goal: "maximize",
};

export const reference = {
  value: 320.211544,
  gradient: { order: -1 },
  optimum: { order: 120 },
  best: 383.336906,
  method: "closed form",
};
