import { evaluate, gradient } from "monro";
import { expect, test } from "vitest";
import pareto from "../cases/tails/mg1-pareto.mjs";
import nearCritical, { reference } from "../cases/tails/near-critical.mjs";
import newState from "../cases/tails/new-state.mjs";
import { codesOf, expectAgreement } from "../support/agreement.ts";

const paretoOf = (index) => ({ parameters: {}, simulate: (_, random) => random.uniform() ** (-1 / index) });

test.each([
  ["a replication", paretoOf(1.5), 5e5],
  ["a queue", pareto, 3e6],
])("the infinite variance of %s is warned of, and no precision ends its run", async (_, model, budget) => {
  const result = await evaluate(model, { precision: 0.2, budget });
  expect(result.stopped).toBe("budget");
  expect(codesOf(result)).toContain("heavy-tail");
});

test("a power tail with a finite variance is left to stop", async () => {
  const result = await evaluate(paretoOf(4));
  expectAgreement(result.objective, 4 / 3);
  expect([result.stopped, codesOf(result)]).toEqual(["precision", []]);
});

test("a stable chain near its limit is not called unstable", async () => {
  // On this seed the mean grows in proportion to the run for three early rounds.
  expectAgreement((await gradient(nearCritical, { seed: 13 })).gradient.service, reference.gradient.service, 3000);
});

test("a step that returns a new state is warned of, and one that keeps none is not", async () => {
  expect(codesOf(await evaluate(newState, { budget: 5e4 }))).toContain("unchanged-state");
  const stateless = { parameters: {}, initial: () => ({}), step: (_, __, random) => random.uniform() };
  expect(codesOf(await evaluate(stateless, { budget: 5e4 }))).toEqual([]);
});

test.each([2, 5])("a budget of %i gives the mean and the error of all its calls", async (budget) => {
  const calls = [];
  const simulate = (_, random) => calls[calls.push(random.uniform()) - 1];
  const { objective, warnings } = await evaluate({ parameters: {}, simulate }, { budget, engine: "replay" });
  const mean = calls.reduce((sum, value) => sum + value) / budget;
  const variance = calls.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (budget - 1) / budget;
  expect(calls).toHaveLength(budget);
  expect(objective.value).toBeCloseTo(mean, 12);
  expect(objective.interval[1] - mean).toBeGreaterThanOrEqual(
    0.999 * { 2: 12.706, 5: 2.776 }[budget] * Math.sqrt(variance),
  );
  expect(objective.stderr).toBeLessThan(Infinity);
  expect(warnings).toEqual([]);
});
