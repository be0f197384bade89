import { evaluate, gradient, pooled, tune, whatif } from "monro";
import { describe, expect, test } from "vitest";
import dike, { reference as dikeReference } from "../cases/tails/dike.mjs";
import cases from "../cases/tails/rare-models.mjs";
import pair from "../cases/tails/redundant-pair.mjs";
import sprinklers, { reference as sprinklersReference } from "../cases/tails/sprinklers.mjs";
import { codesOf, expectAgreement } from "../support/agreement.ts";

const x = { start: 1, min: 0.5, max: 3 };

describe("a rare branch is run on purpose", () => {
  test.each(Object.keys(cases))("%s", async (name) => {
    const { mean, model } = cases[name];
    // A larger budget pays for a longer search.
    const isHard = /band|three|loop|paths|load|ten draws/.test(name);
    const result = await evaluate(model, { budget: isHard ? 3e4 : 5e3 });
    expectAgreement(result.objective, mean, 0.06 * mean);
    expect(codesOf(result)).not.toContain("rare-outcome");
  });

  test.each([undefined, "hybrid", "likelihood-ratio", "finite-difference"])(
    "and gives the slope inside it, by %s",
    async (estimator) => {
      expectAgreement((await gradient(pair, { estimator, budget: 1e4 })).gradient.bund, -4, 0.2);
    },
  );

  test.each([undefined, "hybrid"])("and the slope of its chance, by %s", async (estimator) => {
    const { model } = cases["a Bernoulli draw"];
    expectAgreement((await gradient(model, { estimator, budget: 1e4 })).gradient.x, -9, 0.2);
  });

  test("and of a jump within it", async () => {
    const simulate = (p, random) => (random.bernoulli(1e-6) && random.uniform(0, 4) > p.x ? 4e6 : 0);
    expectAgreement((await gradient({ parameters: { x }, simulate }, { budget: 1e5 })).gradient.x, -1, 0.1);
  });

  test("and counts in a tail mean", async () => {
    const simulate = (_, random) => random.uniform() + (random.bernoulli(1e-6) ? 1e6 : 0);
    const objective = (_, __, law) => law.tailMean(0.9);
    expectAgreement((await evaluate({ parameters: {}, simulate, objective }, { budget: 1e4 })).objective, 10.95, 0.05);
  });

  test.each([
    ["sprinklers", sprinklers, sprinklersReference, { budget: 2e4 }],
    ["height", dike, dikeReference, { budget: 4e4 }],
    // From here floods are common at first, and what was measured before they were found to be rare must not count.
    ["height", dike, dikeReference, { budget: 4e4, set: { height: 2.3 } }],
    ["height", dike, dikeReference, { set: { height: 2.3 } }],
  ])("by tune, for %s (%#)", async (name, model, { optimum, best }, options) => {
    const result = await tune(model, options);
    expectAgreement(result.optimum[name], optimum[name], 0.03);
    expectAgreement(result.objective, best, 0.01 * best);
  });

  test("until tune has moved to where it is no longer rare", async () => {
    const model = {
      parameters: { stock: { start: 7, min: 0, max: 10 } },
      simulate: (p, random) => (random.normal(0, Math.SQRT2) > p.stock ? 1 : 0),
      objective: (_, p) => p.stock,
      constraints: (short) => ({ short: short - 0.05 }),
    };
    const atStart = await evaluate(model, { budget: 5e3 });
    expect(atStart.reason).toContain("on purpose");
    expect(atStart.compiler).toBe("general");
    const { optimum, reason, compiler } = await tune(model, { budget: 1e4 });
    expect(reason).not.toContain("on purpose");
    expect(compiler).toBe("fast");
    expectAgreement(optimum.stock, 1.644854 * Math.SQRT2, 0.2);
  });

  test("by tune, where its draw is made only under another choice than the start", async () => {
    const model = {
      parameters: { plan: { choices: ["safe", "risky"], start: "safe" } },
      simulate: (p, random) =>
        p.plan === "safe" ? random.normal(10, 1) : random.normal(8, 1) + (random.bernoulli(1e-6) ? 5e6 : 0),
    };
    const { optimum, objective } = await tune(model, { budget: 5e4 });
    expect(optimum.plan.contenders).toEqual(["safe"]);
    expectAgreement(objective, 10, 0.1);
  });

  test("by whatif, where it is common at the start", async () => {
    const { curve } = await whatif(dike, { set: { height: 2.3 }, vary: "height=5:6", points: 2, budget: 3e4 });
    for (const { at, objective } of curve) {
      const floods = 1e6 * Math.exp((2 - at) / 0.3);
      expectAgreement(objective, 150 * at + floods, floods / 8);
    }
  });
});

describe("a rare branch that cannot be run on purpose", () => {
  const chain = (chance) => ({
    parameters: {},
    initial: () => ({ level: 0 }),
    step(state, _, random) {
      state.level = state.level / 2 + random.uniform();
      return state.level + (random.uniform() < chance ? 1 / chance : 0);
    },
  });

  test("is warned of with its line, and no precision ends the run", async () => {
    const result = await evaluate(chain(1e-10), { budget: 6e5, precision: 0.1 });
    expect(result.stopped).toBe("budget");
    expect(result.warnings.find(({ code }) => code === "rare-outcome").message).toMatch(
      /`random.uniform\(\) < chance` \(.*rare-branches.test.ts:\d+\).*about (9e-11|1e-10)/,
    );
  });

  test.each([
    [0.1, []],
    [1e-9, ["rare-outcome"]],
  ])("is warned of only if it could matter to a limit of %d on its chance", async (limit, codes) => {
    const model = {
      parameters: {},
      simulate: (_, random) => ({ cost: random.uniform(), late: random.exponential(1) > 16 ? 1 : 0 }),
      objective: (mean) => mean.cost,
      constraints: (mean) => ({ late: mean.late - limit }),
    };
    const result = await evaluate(model, { budget: 5e3, engine: "replay" });
    expect(codesOf(result)).toEqual([...codes, "never-seen"]);
  });

  test("is waited for where the budget allows", async () => {
    const result = await evaluate(chain(5e-5), { precision: 0.5 });
    expect(result.work).toBeGreaterThan(1e6);
    expectAgreement(result.objective, 2, 0.15);
    expect(codesOf(result)).not.toContain("rare-outcome");
  });

  test("is warned of by the line of its draw, where the model is not compiled", async () => {
    const counter = { calls: 0 };
    const simulate = (_, random) => {
      counter.calls++;
      return random.uniform() + (random.uniform() < 1e-8 ? 1e9 : 0);
    };
    const { warnings, work } = await evaluate({ parameters: {}, simulate }, { budget: 1e4 });
    expect(warnings.find(({ code }) => code === "rare-outcome").message).toMatch(/test.ts:\d+.*about 1e-8/);
    expect(work).toBe(counter.calls);
  });

  test("is warned of where the law of a pooled result is read", async () => {
    const simulate = (_, random) => pooled([random.uniform(), random.bernoulli(1e-8) ? 1e9 : 0]);
    const model = { parameters: {}, simulate, objective: (_, __, law) => law.tailMean(0.9) };
    expect(codesOf(await evaluate(model, { budget: 1e4 }))).toContain("rare-outcome");
  });
});

const outside = { calls: 0 };

test.each([
  [
    "a smooth tail in a model that is not compiled",
    (_, random) => (5 - random.exponential(2)) ** 2 + 0 * outside.calls++,
  ],
  ["a clamp", (_, random) => Math.max(0, random.normal(10, 2))],
  [
    "a guard",
    (_, random) => {
      const draw = random.normal(10, 2);
      if (draw < -2) throw new Error("impossible");
      return draw;
    },
  ],
  [
    "a side that cannot be",
    (_, random) => (random.exponential(1) + random.exponential(1) > 0 ? random.normal(5, 1) : 1e9),
  ],
  [
    "a mild branch beside a costly one that comes up by itself",
    (_, random) => (random.bernoulli(0.04) ? 300 : 0) + (random.uniform() < 5e-4 ? 30 : 0) + random.uniform(),
  ],
  ["a mild outcome", (_, random) => random.normal(10, 2) + (random.bernoulli(1e-4) ? 1 : 0)],
  ["an outcome that comes up by itself", (_, random) => (random.bernoulli(0.03) ? 100 : 1)],
])("%s is left alone", async (_, simulate) => {
  const result = await evaluate({ parameters: {}, simulate }, { budget: 3e4 });
  expect([result.reason.includes("on purpose"), codesOf(result).filter((code) => code !== "not-compiled")]).toEqual([
    false,
    [],
  ]);
});
