// A limit on the 95th percentile of exponential times, of which a day has any number.
import { pooled } from "monro";

export default {
  parameters: { pace: { start: 2, min: 0.5, max: 10 } },
  simulate(p, random) {
    const times = [];
    for (let left = random.poisson(4); left > 0; left--) times.push(random.exponential(p.pace));
    return { time: pooled(times) };
  },
  objective: (_, p) => 1 / p.pace,
  constraints: (_, __, law) => ({ p95: law.time.quantile(0.95) - 9 }),
};
