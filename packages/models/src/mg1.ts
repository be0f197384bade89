import { defineModel, type Random } from "@monro/simulation";

function serviceTime(law: string, mean: number, shape: number, random: Random): number {
  if (law === "gamma") return random.gamma(shape, mean / shape);
  if (law === "uniform") return random.uniform(0, 2 * mean);
  if (law === "constant") return mean;
  throw new Error(`"law" must be gamma, uniform or constant, but it is "${law}"`);
}

/** One server and Poisson arrivals, with service times from a gamma, uniform or constant law. */
export const mg1 = defineModel({
  parameters: {
    service: { start: 0.8, min: 0.01, max: 0.95 },
    law: "gamma",
    shape: 2,
    arrivalRate: 1,
    price: 1,
  },
  initial: () => ({ wait: 0 }),
  step(queue, p, random) {
    const sojourn = queue.wait + serviceTime(p.law, p.service, p.shape, random);
    queue.wait = Math.max(0, sojourn - random.exponential(1 / p.arrivalRate));
    return sojourn;
  },
  regenerates: (queue) => queue.wait === 0,
  objective: (sojourn, p) => sojourn + p.price / p.service,
});
