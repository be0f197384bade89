// Gamma wear: inspect every T, replace above M, failure above 30.
export default {
  parameters: { T: { start: 10, min: 1, max: 30 }, M: { start: 15, min: 1, max: 30 } },
  simulate(p, random) {
    let wear = 0,
      n = 0;
    while (wear < p.M) {
      wear += random.gamma(0.5 * p.T, 2);
      n++;
    }
    return { cost: 2 * n + (wear >= 30 ? 300 + 12.5 * p.T : 50), time: n * p.T };
  },
  objective: (m) => m.cost / m.time,
};

export const reference = { optimum: { T: 4.613, M: 18.84 }, best: 2.9666, method: "quadrature" };
