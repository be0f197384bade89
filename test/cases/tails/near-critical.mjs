// M/M/1 at a load of 0.99, with speed so dear that the best load is 0.98.
export default {
  parameters: { service: { start: 0.99, min: 0.5, max: 0.999 } },
  initial: () => ({ wait: 0 }),
  step(s, p, random) {
    const sojourn = s.wait + random.exponential(p.service);
    s.wait = Math.max(0, sojourn - random.exponential(1));
    return sojourn;
  },
  objective: (sojourn, p) => sojourn + 2401 / p.service,
};

export const reference = {
  value: 2524.25253,
  gradient: { service: 7550.26 },
  optimum: { service: 0.98 },
  best: 2499,
  method: "closed form",
};
