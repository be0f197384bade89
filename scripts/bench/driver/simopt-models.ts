// Six problems of the SimOpt testbed (github.com/simopt-admin/simopt), with its default factors, as plain user code.
import { defineModel } from "monro";

/** MM1-1: the service rate of a queue, judged on 200 customers after 50 of warm-up. */
export const serviceRate = defineModel({
  parameters: { rate: { start: 5, min: 0 } },
  simulate(p, random) {
    let sojourn = 0;
    let total = 0;
    for (let customer = 1; customer <= 250; customer++) {
      sojourn = Math.max(sojourn - random.exponential(1 / 1.5), 0) + random.exponential(1 / Math.max(p.rate, 0.001));
      if (customer > 50) total += sojourn;
    }
    return total / 200 + 0.1 * p.rate ** 2;
  },
});

/** SSCONT-1: an (s, S) inventory with random lead times, judged on 100 days after 20 of warm-up. */
export const reordering = defineModel({
  parameters: { reorderPoint: { start: 600, min: 0 }, gap: { start: 600, min: 0 } },
  simulate(p, random) {
    const due = new Array<number>(121).fill(0);
    let stock = p.reorderPoint;
    let onOrder = 0;
    let total = 0;
    for (let day = 1; day <= 120; day++) {
      const opening = stock + due[day]!;
      onOrder -= due[day]!;
      const demand = random.exponential(100);
      stock = opening - demand;
      let cost = Math.max(stock, 0) + 4 * Math.min(demand, Math.max(demand - opening, 0));
      if (stock + onOrder < p.reorderPoint) {
        const order = p.reorderPoint + p.gap - stock - onOrder;
        const arrival = day + 1 + random.stream("lead times").poisson(6);
        if (arrival <= 120) due[arrival]! += order;
        onOrder += order;
        cost += 36 + 2 * order;
      }
      if (day > 20) total += cost;
    }
    return total / 100;
  },
});

/** SAN-1: the mean durations of the 13 activities of a project. */
export const activityNetwork = defineModel({
  parameters: {
    means: { start: new Array<number>(13).fill(8), min: 0.01 },
    from: [1, 1, 2, 2, 2, 3, 4, 4, 5, 5, 6, 7, 8],
    to: [2, 3, 3, 4, 6, 6, 5, 7, 6, 8, 9, 8, 9],
  },
  simulate(p, random) {
    const reached = new Array<number>(10).fill(0);
    let price = 0;
    for (let arc = 0; arc < 13; arc++) {
      const end = reached[p.from[arc]!]! + random.exponential(p.means[arc]!);
      reached[p.to[arc]!] = Math.max(reached[p.to[arc]!]!, end);
      price += 1 / p.means[arc]!;
    }
    return reached[9]! + price;
  },
});

/** NETWORK-1: the shares of 1,000 messages to send over ten networks. */
export const routing = defineModel({
  parameters: { shares: { start: new Array<number>(10).fill(0.1), min: 0, max: 1, sum: 1 } },
  simulate(p, random) {
    const freeAt = new Array<number>(10).fill(0);
    let now = 0;
    let cost = 0;
    for (let message = 0; message < 1000; message++) {
      now += random.exponential(1);
      const route = random.categorical(p.shares);
      const done = Math.max(now, freeAt[route]!) + random.triangular(route + 0.5, route + 1, route + 1.5);
      freeAt[route] = done;
      cost += 0.1 / (route + 1) + 0.005 * (done - now);
    }
    return cost;
  },
});

/** CNTNEWS-1: a newsvendor whose demand follows a Burr XII law. */
export const burrNewsvendor = defineModel({
  parameters: { order: { start: 0, min: 0 } },
  simulate(p, random) {
    const demand = Math.sqrt((1 - random.uniform()) ** (-1 / 20) - 1);
    return 9 * Math.min(demand, p.order) + Math.max(p.order - demand, 0) - 5 * p.order;
  },
  goal: "maximize",
});

/** The Cholesky factor of the covariance (2000, 1500, 500), (1500, 2000, 750), (500, 750, 2000). */
const [l11, l21, l31] = [2000, 1500, 500].map((entry) => entry / Math.sqrt(2000)) as [number, number, number];
const l22 = Math.sqrt(2000 - l21 ** 2);
const l32 = (750 - l21 * l31) / l22;
const l33 = Math.sqrt(2000 - l31 ** 2 - l32 ** 2);

/** FACSIZE-1: the least capacity of three facilities for which the chance of a stockout is at most 5%. */
export const facilitySizes = defineModel({
  parameters: { sizes: { start: [300, 300, 300], min: 0 } },
  simulate(p, random) {
    let demands = [-1];
    while (Math.min(...demands) < 0) {
      const [a, b, c] = [random.normal(0, 1), random.normal(0, 1), random.normal(0, 1)];
      demands = [100 + l11 * a, 100 + l21 * a + l22 * b, 100 + l31 * a + l32 * b + l33 * c];
    }
    return demands.some((demand, facility) => demand > p.sizes[facility]!) ? 1 : 0;
  },
  objective: (_stockouts, p) => p.sizes[0]! + p.sizes[1]! + p.sizes[2]!,
  constraints: (stockouts) => ({ stockouts: stockouts - 0.05 }),
});
