import { defineModel } from "@monro/simulation";

/** One server, Poisson arrivals and exponential service. A faster server shortens the sojourn, at a price. */
export const mm1 = defineModel({
  parameters: {
    service: { start: 0.8, min: 0.01, max: 0.95 },
    arrivalRate: 1,
    price: 1,
  },
  initial: () => ({ wait: 0 }),
  // One customer, by Lindley's recursion.
  step(queue, p, random) {
    const sojourn = queue.wait + random.exponential(p.service);
    queue.wait = Math.max(0, sojourn - random.exponential(1 / p.arrivalRate));
    return sojourn;
  },
  regenerates: (queue) => queue.wait === 0,
  objective: (sojourn, p) => sojourn + p.price / p.service,
});
