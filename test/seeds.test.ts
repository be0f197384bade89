import { evaluate } from "monro";
import { expect, test } from "vitest";
import { RandomSource } from "../packages/simulation/src/index.ts";

async function drawsOf(seed, budget) {
  const draws = [];
  const simulate = (_p, random) => {
    draws.push(random.uniform(0, 1));
    return draws.at(-1);
  };
  return { draws, result: await evaluate({ simulate }, { seed, budget, engine: "replay" }) };
}

test("0 is a seed like any other", async () => {
  const [first, again, other] = await Promise.all([0, 0, 1].map((seed) => drawsOf(seed, 100)));
  expect(again).toEqual(first);
  expect(first.result.seed).toBe(0);
  expect(other.result.objective.value).not.toBe(first.result.objective.value);
});

// From a budget of 500, a look for rare branches would add draws that are forced, and so the same for every seed.
test("nearby seeds share no replication", async () => {
  const runs = await Promise.all([1, 2, 3].map((seed) => drawsOf(seed, 450)));
  const distinct = runs.map(({ draws }) => new Set(draws).size);
  expect(Math.min(...distinct)).toBeGreaterThanOrEqual(449);
  expect(new Set(runs.flatMap(({ draws }) => draws)).size).toBe(distinct[0] + distinct[1] + distinct[2]);
});

test("the first draws of consecutive seeds are uniform and unrelated", () => {
  const draws = Array.from(
    { length: 10_000 },
    (_, index) => new RandomSource({ seed: index + 1, batch: 0 }).uniform() - 0.5,
  );
  const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  // Both limits are four standard errors.
  expect(Math.abs(meanOf(draws))).toBeLessThan(0.012);
  expect(Math.abs(12 * meanOf(draws.slice(1).map((draw, index) => draw * draws[index])))).toBeLessThan(0.04);
});
