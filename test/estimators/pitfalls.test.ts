import { check, evaluate, gradient, tune } from "monro";
import { describe, expect, test } from "vitest";
import { expectAgreement, failureOf } from "../support/agreement.ts";

describe("a parameter that is large beside the noise", () => {
  test("keeps the unbiased estimator, although wide differences have no variance", async () => {
    const model = { parameters: { x: { start: 1e6 } }, simulate: (p, random) => (random.normal(1e6, 1) < p.x ? 1 : 0) };
    expectAgreement((await gradient(model, { budget: 3e4 })).gradient.x, 1 / Math.sqrt(2 * Math.PI));
  });

  const newsvendor = {
    parameters: { order: { start: 1000 } },
    simulate(p, random) {
      const demand = random.normal(1003, 1);
      return Math.max(p.order - demand, 0) + 9 * Math.max(demand - p.order, 0);
    },
  };
  const outside = { ...newsvendor, simulate: async (p, random) => newsvendor.simulate(p, random) };

  test.each([newsvendor, outside])("gets an interval that allows for a kink within the step", async (model) => {
    const result = await gradient(model, { set: { order: 1004 }, estimator: "finite-difference", budget: 4000 });
    // The slope is 10 Φ(order − 1003) − 9. Wide steps give about −4, and hardly change when they are doubled.
    expectAgreement(result.gradient.order, -0.58655, 1.5);
  });

  test("gets narrow steps in an outside simulator too", async () => {
    // From afar the optimum looks like a kink, and a search on values then gives it a wider interval.
    expectAgreement((await tune(outside, { budget: 2e4 })).optimum.order, 1003 + 1.28155, 1.5);
  });
});

test("a kink that every path sits on gets its one-sided slope", async () => {
  const model = { parameters: { sd: { start: 0, min: 0 } }, simulate: (p, random) => Math.abs(random.normal(0, p.sd)) };
  expectAgreement((await gradient(model, { budget: 1e5 })).gradient.sd, Math.sqrt(2 / Math.PI));
});

test("a timer's ticks get their rate's slope, though each jump only moves a tick to the next step", async () => {
  const timer = {
    parameters: { period: { start: 5, min: 0.1 } },
    initial: () => ({ left: 0 }),
    step(state, p, random) {
      const time = random.exponential(1);
      let ticks = 0;
      for (state.left -= time; state.left < 0; state.left += p.period) ticks++;
      return { ticks, time };
    },
    objective: (mean) => mean.ticks / mean.time,
  };
  expectAgreement((await gradient(timer, { budget: 1e5 })).gradient.period, -1 / 25, 0.002);
});

test("a squared loss does not pass for an infinite variance", async () => {
  const model = {
    parameters: { x: { start: 1, min: 0 } },
    simulate: (p, random) => (p.x - random.exponential(2)) ** 2,
  };
  expect((await tune(model, { budget: 5e4 })).warnings).toEqual([]);
});

test("check leaves every estimator its share of the work when there are inputs", async () => {
  const model = {
    parameters: { x: { start: 1 }, mean: { value: 2, stderr: 0.01 } },
    simulate: (p, random) => (p.x - random.exponential(p.mean)) ** 2,
  };
  const { estimators } = await check(model, { budget: 2e4 });
  for (const name of ["pathwise", "boundary", "finite-difference", "spsa"])
    expectAgreement(estimators[name].gradient.x, -2, 0.2);
});

describe("a slip that would give a wrong number is refused", () => {
  const cases = {
    "changing a parameter": [
      { parameters: { stock: 100 }, simulate: (p, random) => (p.stock -= random.exponential(1)) },
      /Copy a parameter before you change it/,
    ],
    "changing a free vector": [
      { parameters: { stock: { start: [100] } }, simulate: (p, random) => (p.stock[0] -= random.exponential(1)) },
      /Copy a parameter before you change it/,
    ],
    "taking a draw off random": [
      { parameters: {}, simulate: (_, { normal }) => normal(0, 1) },
      /Write random\.normal\(…\) in full/,
    ],
    "a bare number as the state": [{ parameters: {}, initial: () => 0, step: (wait) => wait + 1 }, /Return a record/],
    "a draw in initial that is never forgotten": [
      {
        parameters: {},
        initial: (_, random) => ({ level: random.normal(5, 1) }),
        step: (state, _, random) => random.normal(state.level, 1),
      },
      /never forget/,
    ],
  };

  test.each(Object.entries(cases))("%s", async (_, [model, message]) => {
    expect((await failureOf(evaluate(model, { budget: 1e5 }))).message).toMatch(message);
  });
});
