import { expect, test } from "vitest";
import { holds, overSeeds } from "../../../../../test/support/synthetic-oracle.ts";

test("the floor of a valley gets an interval, where secants across the axes show no curvature in 4 runs of 10", async () => {
  const valley = {
    dimension: 2,
    axes: [10, 15].map((start) => ({ start, min: 1, max: 30 })),
    exact([x, y]) {
      const [along, across] = [x - 4.6, y - 18.8 + 1.1 * (x - 4.6)];
      const side = 0.15 * Math.expm1(0.3 * across);
      return [3 + 0.02 * along ** 2 + side / 0.3 - 0.15 * across, 0.04 * along + 1.1 * side, side];
    },
    noise: [2, 1, 0.25],
    unpaired: true,
  };
  const found = (await overSeeds(20, valley, { budget: 5e4 })).map(({ optimum }) => optimum[0]);
  const useful = found.filter(({ interval: [low, high] }) => high - low < 4);
  expect(useful.filter((estimate) => holds(estimate, 4.6)).length).toBeGreaterThanOrEqual(15);
});
