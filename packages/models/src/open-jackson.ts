import { defineGsmp } from "@monro/simulation";

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/**
 * An open network of single-server stations, entered at the first. Row i of `routing` weighs where a customer goes
 * from station i: to each station or, last, out. The cost is the mean number present plus the price of the rates.
 */
export const openJackson = defineGsmp({
  parameters: {
    rates: { start: [3, 3, 3], min: 1.4, max: 6 },
    routing: [
      [0, 0.6, 0.4, 0],
      [0.2, 0, 0.3, 0.5],
      [0.1, 0, 0, 0.9],
    ],
    arrivalRate: 1,
    price: 0.5,
  },
  initial(p) {
    const stations = p.rates.length;
    if (p.routing.length !== stations || p.routing.some((row) => row.length !== stations + 1)) {
      throw new Error(
        `"routing" must have ${stations} rows of ${stations + 1} weights, as there are ${stations} rates`,
      );
    }
    return { present: new Array<number>(stations).fill(0) };
  },
  events: {
    arrival: {
      clock: (_network, p, random) => random.exponential(1 / p.arrivalRate),
      happen: ({ present }) => present[0]!++,
    },
    service: {
      count: (p) => p.rates.length,
      active: ({ present }, _p, station) => present[station]! > 0,
      clock: (_network, p, random, station) => random.exponential(1 / p.rates[station]!),
      happen({ present }, p, random, station) {
        const next = random.categorical(p.routing[station]!);
        present[station]!--;
        if (next < present.length) present[next]!++;
      },
    },
  },
  measure: ({ present }, time) => ({ area: total(present) * time, time }),
  regenerates: ({ present }) => present[0] === 1 && total(present) === 1,
  objective: (mean, p) => mean.area / mean.time + p.price * total(p.rates),
});
