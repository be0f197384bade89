// M/G/1 with Pareto service of index 2.5: the mean wait is finite and its variance is not.
export default {
  parameters: { service: { start: 0.6, min: 0.05, max: 0.9 }, alpha: 2.5 },
  initial: () => ({ wait: 0 }),
  step(s, p, random) {
    const wait = s.wait;
    const service = ((p.service * (p.alpha - 1)) / p.alpha) * random.uniform() ** (-1 / p.alpha);
    s.wait = Math.max(0, wait + service - random.exponential(1));
    return wait;
  },
  objective: (wait, p) => wait + 1 / p.service,
};

export const reference = {
  value: 2.47666667,
  gradient: { service: 1.947222 },
  optimum: { service: 0.542433 },
  best: 2.42228102,
  method: "Pollaczek-Khinchine",
};
