// A stock that keeps the 95th percentile of the cost low.
export default {
  parameters: { stock: { start: 5, min: 0, max: 60 } },
  simulate(p, random) {
    const demand = random.exponential(10);
    return Math.max(p.stock - demand, 3 * (demand - p.stock));
  },
  objective: (_mean, _p, law) => law.quantile(0.95),
};
