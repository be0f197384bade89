import { defineModel } from "@monro/simulation";

/**
 * Single-server stations in series, which share a fixed total of service rate. The cost is the weighted sum of a
 * customer's sojourns. There is one station for each of `rates`, and `weights` repeats along the line.
 */
export const tandem = defineModel({
  parameters: {
    rates: { start: [2, 2, 2, 2, 2, 2, 2, 2], min: 1.1, max: 5, sum: 16 },
    weights: [1, 2, 3, 4, 5, 6, 7, 8],
    arrivalRate: 1,
  },
  // When the last customer leaves each station, counted from that customer's arrival, and when the next one arrives.
  initial: (p) => ({ leaves: new Array<number>(p.rates.length).fill(0), gap: 0 }),
  step(line, p, random) {
    let reaches = 0;
    let cost = 0;
    for (let i = 0; i < p.rates.length; i++) {
      const leaves = Math.max(reaches, line.leaves[i]! - line.gap) + random.exponential(1 / p.rates[i]!);
      cost += p.weights[i % p.weights.length]! * (leaves - reaches);
      line.leaves[i] = leaves;
      reaches = leaves;
    }
    line.gap = random.exponential(1 / p.arrivalRate);
    return cost;
  },
  regenerates: (line) => line.leaves[line.leaves.length - 1]! <= line.gap,
});
