// Gamma-process wear with a small shape for each period; replace above a threshold, failure above 10.
export default {
  parameters: { threshold: { start: 5, min: 1, max: 9 } },
  simulate(p, random) {
    let wear = 0;
    let time = 0;
    while (wear < p.threshold) {
      wear += random.gamma(0.2, 1);
      time++;
    }
    return { cost: wear > 10 ? 10 : 1, time };
  },
  objective: (mean) => mean.cost / mean.time,
};

export const reference = {
  value: 0.0362244249,
  gradient: { threshold: -0.00589748 },
  optimum: { threshold: 6.913771 },
  best: 0.0300166496,
  method: "renewal function and quadrature",
};
