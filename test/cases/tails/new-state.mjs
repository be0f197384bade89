// M/M/1 waits with a step that returns a new state instead of changing the old one. The reference is the author's intent; a refusal would be right too.
export default {
  parameters: { service: { start: 0.5, min: 0.1, max: 0.9 } },
  initial: () => ({ wait: 0 }),
  step: (s, p, random) => ({ ...s, wait: Math.max(0, s.wait + random.exponential(p.service) - random.exponential(1)) }),
  objective: (mean, p) => mean.wait + 1 / p.service,
};

export const reference = {
  value: 2.5,
  gradient: { service: -1 },
  optimum: { service: 0.5310101 },
  best: 2.48443533,
  method: "closed form",
};
