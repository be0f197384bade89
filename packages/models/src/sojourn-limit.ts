import { defineModel } from "@monro/simulation";

/** The least rate of an M/M/1 server at which no more than `allowedShare` of the sojourns exceed `limit`. */
export const sojournLimit = defineModel({
  parameters: {
    rate: { start: 4, min: 1.2, max: 6 },
    arrivalRate: 1,
    limit: 2,
    allowedShare: 0.05,
  },
  initial: () => ({ wait: 0 }),
  step(queue, p, random) {
    const sojourn = queue.wait + random.exponential(1 / p.rate);
    queue.wait = Math.max(0, sojourn - random.exponential(1 / p.arrivalRate));
    return { late: sojourn > p.limit ? 1 : 0 };
  },
  regenerates: (queue) => queue.wait === 0,
  objective: (_mean, p) => p.rate,
  constraints: (mean, p) => ({ lateShare: mean.late - p.allowedShare }),
});
