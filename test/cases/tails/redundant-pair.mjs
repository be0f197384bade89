// Two pumps in parallel, each failing on demand with a chance of 0.002; a loss needs both.
export default {
  parameters: { bund: { start: 1, min: 0, max: 10 } },
  simulate(p, random) {
    const first = random.bernoulli(0.002);
    const second = random.bernoulli(0.002);
    const running = random.gamma(25, 0.4) + p.bund;
    return first && second ? running + 5e6 / (1 + p.bund) : running;
  },
};

export const reference = {
  value: 21,
  gradient: { bund: -4 },
  optimum: { bund: 3.472136 },
  best: 17.9442719,
  method: "closed form",
};
