import { defineModel, type Model, type Random } from "@monro/simulation";

type FirstCustomers = Model<{ theta: { start: number; min: number; max: number }; customers: number }, number>;

/** The mean time in the system of the first customers of a single server, with arrivals at rate 1 (L'Ecuyer 1990, §4). */
function queueWith(serviceTime: (theta: number, random: Random) => number, max: number): FirstCustomers {
  return defineModel({
    parameters: { theta: { start: 0.5, min: 0.01, max }, customers: 10 },
    simulate(p, random) {
      let sojourn = 0;
      let total = 0;
      for (let customer = 0; customer < p.customers; customer++) {
        sojourn = Math.max(sojourn - random.exponential(1), 0) + serviceTime(p.theta, random);
        total += sojourn;
      }
      return total / p.customers;
    },
  });
}

/** §4.1: service is exponential with mean `theta`. Both the pathwise derivative and the likelihood ratio are right. */
export const firstCustomers: FirstCustomers = queueWith((theta, random) => random.exponential(theta), 10);

/** §4.2: service takes 1.5 with probability `theta`, otherwise 0.5. The pathwise derivative is always 0. */
export const twoPointProbability: FirstCustomers = queueWith(
  (theta, random) => (random.bernoulli(theta) ? 1.5 : 0.5),
  0.99,
);

/** §4.3: service takes `theta` or twice that, on the toss of a coin. The times have no likelihood ratio. */
export const twoPointSupport: FirstCustomers = queueWith(
  (theta, random) => (random.bernoulli(0.5) ? 2 * theta : theta),
  10,
);

/** §4.4: each service is that of §4.2 or of §4.3, on the toss of a coin. It needs both the path and the score. */
export const serviceMixture: FirstCustomers = queueWith((theta, random) => {
  if (random.bernoulli(0.5)) return random.bernoulli(theta) ? 1.5 : 0.5;
  return random.bernoulli(0.5) ? 2 * theta : theta;
}, 0.99);

/** §4.5: service takes 2 × `theta` with probability `theta`, otherwise no time. It needs both the path and the score. */
export const scaledBernoulli: FirstCustomers = queueWith(
  (theta, random) => (random.bernoulli(theta) ? 2 * theta : 0),
  0.99,
);
