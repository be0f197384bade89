// Optima that no parabola fits, and starts from which slopes alone go wrong.
import { tune } from "monro";
import { expect, test } from "vitest";
import appointments from "../cases/search/appointments.mjs";
import batchCapacity from "../cases/search/batch-capacity.mjs";
import cvarRidge from "../cases/search/cvar-ridge.mjs";
import empiricalLife from "../cases/search/empirical-life.mjs";
import minimax from "../cases/search/minimax.mjs";
import projectDeadline from "../cases/search/project-deadline.mjs";
import quantityDiscount from "../cases/search/quantity-discount.mjs";
import { codesOf, expectAgreement } from "../support/agreement.ts";

/** The interval holds the truth, and is no wider than this. */
function expectHeld({ interval: [low, high] }, truth, width) {
  expect(low <= truth && truth <= high, `${low} to ${high} against ${truth}`).toBe(true);
  expect(high - low).toBeLessThan(width);
}

test.each([
  ["a kink of every path", appointments, "slot", 20, 92.1606445],
  ["the left side of a step, among other teeth", empiricalLife, "age", 4.4, 0.316831683],
  ["the right side of a step, beyond a smooth optimum", quantityDiscount, "order", 120, 383.336906],
])("an optimum at %s is found exactly", async (_, model, name, truth, best) => {
  const { values, optimum, objective } = await tune(model);
  expect(values[name]).toBe(truth);
  expectHeld(optimum[name], truth, 0.03 * truth);
  expectAgreement(objective, best);
});

test("a tooth beside the answer that costs almost the same is never left out of the interval", async () => {
  // Trucks for 26 and for 27 pallets differ by 0.025%, which this budget cannot tell.
  for (const seed of [1, 2]) expectHeld((await tune(batchCapacity, { budget: 6e5, seed })).optimum.capacity, 26, 15);
});

test("a better optimum is found although a constraint on a mean binds at both", async () => {
  const model = {
    parameters: { x: { start: -1, min: -3, max: 3 }, speed: { start: 3, min: 0.1, max: 10 } },
    simulate: ({ x, speed }, random) => ({
      cost: (x * x - 1) ** 2 - 0.8 * x + 0.2 * x * random.normal(0, 1) + speed,
      wait: random.exponential(2) / speed,
    }),
    objective: (mean) => mean.cost,
    constraints: (mean) => ({ wait: mean.wait - 1 }),
  };
  // The greatest root of x³ − x = 0.2. The start's own hollow is at −0.88.
  expectAgreement((await tune(model)).optimum.x, 1.088034, 0.001);
});

test("a threshold on a parameter is looked beyond, however far from the smooth optimum it lies", async () => {
  const model = {
    parameters: { x: { start: 1, min: 0, max: 30 }, y: { start: 1, min: 0, max: 30 } },
    simulate: ({ x, y }, random) =>
      (x - random.normal(2, 1)) ** 2 / 4 + (y - random.normal(3, 1)) ** 2 - (x >= 12 ? 7 : -20),
  };
  // Only the values from 12 to 12.4 beat the smooth optimum at 2.
  expect((await tune(model)).values.x).toBe(12);
});

test("a step in a constraint is found on its feasible side", async () => {
  const model = {
    parameters: { stock: { start: 10, min: 0, max: 20 } },
    simulate: (p, random) => (random.poisson(3) > p.stock ? 1 : 0),
    objective: (_, p) => p.stock,
    // Demand exceeds 5 with a chance of 8.4%, and 6 with 3.4%.
    constraints: (short) => ({ short: short - 0.05 }),
  };
  expect((await tune(model, { budget: 1e6 })).values.stock).toBe(6);
});

test("a kink of the expectation is pinned, and Newton's method serves the other parameter", async () => {
  const { optimum, improvement } = await tune(projectDeadline, { precision: 0.03 });
  expectAgreement(optimum.a, 4, 0.07);
  expectAgreement(optimum.b, 4.78587, 0.08);
  expectAgreement(improvement, 14.5 - 11.7831125, 0.2);
});

test("a ridge across the axes is followed, and the answer is said to be local", async () => {
  // One short run in five ends with an interval that is wide or misses, so the nearer of two is judged.
  const runs = [await tune(cvarRidge, { budget: 6e5, seed: 1 }), await tune(cvarRidge, { budget: 6e5, seed: 2 })];
  const [result, other] = runs.sort((a, b) => Math.abs(a.values.q - 47.127) - Math.abs(b.values.q - 47.127));
  expectAgreement(result.optimum.q, 47.127, 1.5);
  expect(other.values.q / 47.127).toBeGreaterThan(0.9);
  expect(other.values.q / 47.127).toBeLessThan(1.1);
  expect(result.values.v / result.values.q).toBeCloseTo(-6, 1);
  expect(codesOf(result)).toContain("local-optimum");
});

test("the worse of two means has an interval around its kink", async () => {
  expectAgreement((await tune(minimax, { budget: 1e7 })).optimum.speed, 2.5, 0.1);
});

test("a short run pins such a kink at no round number, and the objective's interval reaches down to the least", async () => {
  const model = {
    parameters: { x: { start: 1, min: 0, max: 5 } },
    simulate: (p, random) => ({ a: random.normal(Math.E - p.x, 1), b: random.normal(p.x - Math.E, 1) }),
    objective: (mean) => 1 + Math.max(mean.a, mean.b),
  };
  let pinned = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const { optimum, objective } = await tune(model, { budget: 2e5, seed });
    const [low, high] = optimum.x.interval;
    const reachesDown = objective.value - objective.interval[0] > 1.01 * (objective.interval[1] - objective.value);
    pinned += Number(low < Math.E && Math.E < high && high - low < 1.2 && reachesDown);
  }
  expect(pinned).toBeGreaterThanOrEqual(3);
});

test("a curvature that vanishes at the optimum gives no tight interval beside it", async () => {
  const model = {
    parameters: { x: { start: 3, min: -5, max: 9 } },
    simulate: (p, random) => (p.x - 1.37) ** 4 + p.x * random.normal(0, 1),
  };
  let silent = 0;
  for (let seed = 1; seed <= 12; seed++) {
    const { optimum, warnings } = await tune(model, { budget: 5e4, seed });
    const [low, high] = optimum.x.interval;
    expect(Math.abs(optimum.x.value - 1.37)).toBeLessThan(0.25);
    silent += Number((low > 1.37 || high < 1.37) && warnings.length === 0);
  }
  expect(silent).toBeLessThanOrEqual(3);
});

test.each([
  ["a saddle", 0, (x, y) => (x * y - 1) ** 2 + 0.1 * (x * x + y * y), 0.19],
  ["a line of symmetry", 2, (x, y) => (x + y) ** 2 + ((x - y) ** 2 - 4) ** 2 / 16, 0],
])("a start on %s is left", async (_, start, cost, least) => {
  const model = {
    parameters: { x: { start, min: -3, max: 3 }, y: { start, min: -3, max: 3 } },
    simulate: (p, random) => cost(p.x, p.y) + random.normal(0, 0.2),
  };
  const { values } = await tune(model, { budget: 5000 });
  expect(cost(values.x, values.y) - least).toBeLessThan(0.01);
});

test("a sawtooth without noise is solved in a thousand calls, on the side where each tooth is low", async () => {
  const model = {
    parameters: { x: { start: [3.3, 3.6, 2.7], min: 0, max: 8 } },
    simulate: (p) => p.x.reduce((cost, x) => cost + 5 * x + (Math.ceil(x) - 5) ** 2 - 6 * Math.ceil(x), 0),
  };
  // Just above 4 and just above 5, each term is −10.
  expect((await tune(model, { budget: 1000 })).objective.value).toBeCloseTo(-30, 1);
});

test("a model that fails far from its optimum is explored without harm", async () => {
  let farthest = 0;
  const model = {
    parameters: { x: { start: 4, min: 0, max: 50 } },
    simulate(p, random) {
      farthest = Math.max(farthest, p.x);
      if (p.x > 12) throw new Error("too large");
      return (p.x - random.normal(5, 1)) ** 2;
    },
  };
  expectAgreement((await tune(model, { budget: 2e4 })).optimum.x, 5, 0.03);
  expect(farthest).toBeGreaterThan(12);
});

test("an answer that loses to the start gives way to it", async () => {
  const model = {
    parameters: { x: { start: 1, min: -9, max: 9 } },
    simulate: (p, random) => (p.x - random.normal(0, 1)) ** 2,
  };
  const uphill = { init: () => null, update: (state, gradient) => ({ step: gradient.map((slope) => -slope), state }) };
  const result = await tune(model, { gain: uphill, budget: 2e4 });
  expect(result.values.x).toBe(1);
  expect(codesOf(result)).toContain("search-lost");
  expectAgreement(result.objective, 2, 0.5);
});
