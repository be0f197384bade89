// M/M/1 switched on when N wait; a whole threshold and a real service rate.
export default {
  parameters: { threshold: { start: 2, min: 1, max: 20, integer: true }, rate: { start: 2, min: 1.1, max: 5 } },
  initial: () => ({ n: 0, on: false }),
  step(s, p, random) {
    const total = 1 + (s.on ? p.rate : 0);
    const time = random.exponential(1 / total);
    let cost = s.n * time;
    if (random.uniform() < 1 / total) s.n++;
    else s.n--;
    if (s.n === 0) s.on = false;
    if (!s.on && s.n >= p.threshold) {
      s.on = true;
      cost += 30;
    }
    return { cost, time };
  },
  objective: (mean, p) => mean.cost / mean.time + 2 * p.rate,
};

export const reference = {
  value: 13,
  gradient: { rate: 4.75 },
  optimum: { threshold: 4, rate: 1.417698 },
  best: 8.93920385,
  method: "closed form",
};
