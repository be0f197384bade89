import { check, evaluate, gradient, whatif } from "monro";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

describe("a rare outcome", () => {
  const disaster = {
    parameters: { chance: { start: 2e-5, min: 0, max: 1 } },
    simulate: (p, random) => random.normal(10, 1) + (random.bernoulli(p.chance) ? 1e6 : 0),
  };

  test("is measured, although the run looks precise without it", async () => {
    expectAgreement((await evaluate(disaster)).objective, 30, 0.2);
    const { curve } = await whatif(disaster, { vary: { chance: [1e-5, 1e-3] }, points: 3, budget: 1e4 });
    for (const { at, objective } of curve) expectAgreement(objective, 10 + 1e6 * at, 0.2);
  });

  test("is named where the model runs on replay", async () => {
    expect(codesOf(await evaluate(disaster, { budget: 1e4, engine: "replay" }))).toContain("rare-outcome");
  });

  test("is not suspected of a chance that is itself random", async () => {
    const simulate = (_, random) => (random.bernoulli(random.uniform(0, 1e-6)) ? 0 : random.uniform());
    expect(codesOf(await evaluate({ parameters: {}, simulate }, { budget: 1e4 }))).toEqual([]);
  });

  test("may lie behind a result that never varied", async () => {
    const simulate = (_, random) => (random.exponential(1) < 40 ? 1 : 0);
    expect(codesOf(await evaluate({ parameters: {}, simulate }, { budget: 1e4 }))).toEqual(["never-seen"]);
  });
});

test("an objective may bend on a scale far below its means", async () => {
  const spread = {
    parameters: { sd: { start: 2, min: 0.1, max: 5 } },
    simulate(p, random) {
      const x = random.normal(1e4, p.sd);
      return { x, square: x * x };
    },
    objective: (mean) => Math.sqrt(mean.square - mean.x ** 2),
  };
  const result = await gradient(spread, { budget: 5e4 });
  expectAgreement(result.objective, 2);
  expectAgreement(result.gradient.sd, 1);
});

describe("the Hessian", () => {
  test("of an event that never comes up is not 0 ± 0", async () => {
    const tail = {
      parameters: { limit: { start: 14, min: 1, max: 30 } },
      simulate: (p, random) => (random.exponential(1) > p.limit ? 1 : 0),
    };
    expectAgreement((await gradient(tail, { hessian: true, budget: 4e4 })).hessian.limit.limit, Math.exp(-14));
  });

  test("narrows steps that span the whole feature", async () => {
    const far = {
      parameters: { limit: { start: 1e6 + 1 } },
      simulate: (p, random) => (random.normal(1e6, 1) < p.limit ? 1 : 0),
    };
    const truth = -Math.exp(-1 / 2) / Math.sqrt(2 * Math.PI);
    expectAgreement((await gradient(far, { hessian: true, budget: 4e4 })).hessian.limit.limit, truth);
  });
});

describe("a chain", () => {
  const parameters = { level: { start: 1, min: 0, max: 9 } };

  test("whose slow transient hides in the noise has it counted in the interval", async () => {
    const smoothed = {
      parameters,
      initial: () => ({ x: 0 }),
      step(state, p, random) {
        state.x += 1e-4 * (random.normal(p.level, 1) - state.x);
        return state.x + random.normal(10, 5);
      },
    };
    // One run in thirty stops before the transient has shown at all, so the middle one of five is judged.
    const objectives = [];
    for (let seed = 1; seed <= 5; seed++) objectives.push((await evaluate(smoothed, { seed })).objective);
    const scoreOf = ({ value, stderr }) => Math.abs(value - 11) / stderr;
    expectAgreement(objectives.sort((a, b) => scoreOf(a) - scoreOf(b))[2], 11);
    expectAgreement((await gradient(smoothed)).gradient.level, 1);
  });

  test("that never forgets an early draw gets no number", async () => {
    const fated = {
      parameters,
      initial: () => ({ fate: 0 }),
      step(state, p, random) {
        if (state.fate === 0) state.fate = random.bernoulli(0.5) ? 1 : 3;
        return state.fate * random.exponential(p.level);
      },
    };
    expect((await failureOf(evaluate(fated, { budget: 5e5 }))).message).toMatch(/never forget/);
  });
});

test.each([1, 2, 5])(
  "check does not let derivatives outvote differences at a jump that arithmetic hides (seed %i)",
  async (seed) => {
    const steep = {
      parameters: { limit: { start: 0.2, min: -1, max: 1 } },
      simulate: (p, random) => Math.tanh(1e9 * (p.limit - random.normal(0, 1))) + p.limit,
    };
    const { estimators } = await check(steep, { budget: 1e5, seed });
    expect([estimators.pathwise.valid, estimators["finite-difference"].valid]).toEqual([false, true]);
  },
);
