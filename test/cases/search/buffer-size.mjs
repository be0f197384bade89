// The least buffer of an M/M/1/K queue at load 0.5 that loses at most 1 customer in 100,000.
export default {
  parameters: { size: { start: 10, min: 1, max: 40, integer: true } },
  initial: () => ({ n: 0 }),
  step(s, p, random) {
    if (!random.bernoulli(1 / 3)) {
      s.n = Math.max(0, s.n - 1);
      return { arrived: 0, lost: 0 };
    }
    if (s.n >= p.size) return { arrived: 1, lost: 1 };
    s.n++;
    return { arrived: 1, lost: 0 };
  },
  objective: (_mean, p) => p.size,
  constraints: (mean) => ({ loss: mean.lost / mean.arrived - 1e-5 }),
};

export const reference = { value: 10, optimum: { size: 16 }, best: 16, method: "closed form" };
