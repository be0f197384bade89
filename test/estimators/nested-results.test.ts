import { defineModel, evaluate, gradient, pooled, tune } from "monro";
import { describe, expect, test } from "vitest";
import { expectAgreement } from "../support/agreement.ts";

const shops = defineModel({
  parameters: { stock: { start: [2, 2, 2], min: 0, max: 20 } },
  simulate(p, random) {
    const short = p.stock.map((stock, shop) => Math.max(0, random.exponential(1 + shop) - stock));
    return { short, "a.b": 1, a: { b: 2, grid: [[3, 4], []] }, typed: Float64Array.of(5) };
  },
  objective: (mean, p) => p.stock[0] + p.stock[1] + p.stock[2] + mean["a.b"] - mean.a.b + 1,
  constraints: (mean) => ({ short: mean.short.map((short) => short - 0.2) }),
});

/** A day has one caller or three, and the waits of a busy day are twice as long: 1.75 × scale for each caller. */
const day = (p, random) => {
  const waits = [];
  const callers = random.bernoulli(0.5) ? 3 : 1;
  for (let i = 0; i < callers; i++) waits.push(random.exponential((p.scale * (callers + 1)) / 2));
  return waits;
};
const cloned = (p, random) => structuredClone(day(p, random));

describe("nested results", () => {
  test.each(["compiled", "replay"])("keep their shape in means and constraints, %s", async (engine) => {
    const result = await evaluate(shops, { engine, budget: 2e4 });
    expect(result.engine).toBe(engine);
    for (const shop of [0, 1, 2]) {
      const exact = (1 + shop) * Math.exp(-2 / (1 + shop));
      expectAgreement(result.mean.short[shop], exact, 0.03);
      expectAgreement(result.constraints.short[shop], exact - 0.2, 0.03);
    }
    const { a, typed } = result.mean;
    expect([result.mean["a.b"], a.b, ...a.grid[0], ...typed].map(({ value }) => value)).toEqual(
      [1, 2, 3, 4, 5].map((exact) => expect.closeTo(exact, 12)),
    );
    expect(a.grid[1]).toEqual([]);
  });

  test("are tuned under a list of constraints", async () => {
    const { optimum, constraints } = await tune(
      { ...shops, constraints: (mean) => shops.constraints(mean).short },
      { budget: 4e4 },
    );
    for (const shop of [0, 1, 2]) expectAgreement(optimum.stock[shop], (1 + shop) * Math.log((1 + shop) / 0.2), 0.3);
    expect(constraints).toHaveLength(3);
  });

  test("cost no calls of an objective that does not read them", async () => {
    const callsWith = async (results) => {
      let calls = 0;
      const simulate = (p, random) => new Array(results).fill(random.normal(p.x, 1));
      const objective = (mean) => mean[0] ** 2 + 0 * calls++;
      await gradient({ parameters: { x: { start: 1 } }, simulate, objective }, { budget: 500, estimator: "pathwise" });
      return calls;
    };
    expect(await callsWith(300)).toBe(await callsWith(3));
  });

  test("have the same slopes and errors where so many are read that they are swept in reverse", async () => {
    const simulate = (p, random) => {
      const [load, more] = [random.exponential(p.x), random.uniform()];
      return Array.from({ length: 20 }, (_, k) => ({ served: (1 + k) * load, calls: p.x + more }));
    };
    const slopeBy = async (objective) => {
      const options = { budget: 4000, estimator: "pathwise" };
      return (await gradient({ parameters: { x: { start: 1.5 } }, simulate, objective }, options)).gradient.x;
    };
    const all = await slopeBy((mean, p) => mean.reduce((sum, { served, calls }) => sum + (p.x * served) / calls, 0));
    const one = await slopeBy(([{ served, calls }], p) => (210 * p.x * served) / calls);
    expect([all.value / one.value, all.stderr / one.stderr]).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 4)]);
    // The objective is 210 x² / (x + 0.5).
    expectAgreement(all, 196.875, 5);
  });

  test.each([
    [
      { simulate: (_, random) => ({ a: [1, 2].slice(random.poisson(1)) }) },
      /for "a" at first and .* return pooled\(list\)/,
    ],
    [{ simulate: () => ({ a: [1, { b: "x" }] }) }, /the text "x" for "a\[1\]\.b"/],
    [{ simulate: () => ({ a: pooled([1, Number.NaN]) }) }, /NaN for "a\[1\]"/],
    [{ simulate: () => ({ a: pooled(3) }) }, /pooled takes a list/],
    [
      { simulate: () => ({ a: pooled([]) }), objective: (mean) => mean.a },
      /mean\.a = NaN \(it has had no observations\)/,
    ],
    [{ simulate: () => new Array(10_001).fill(1) }, /10001 numbers, and the most is 10000/],
    [{ simulate: () => 1, constraints: () => new Array(1001).fill(0) }, /1001 constraints, and the most is 1000/],
  ])("say what is wrong: %#", async (fields, message) => {
    await expect(evaluate({ parameters: {}, objective: () => 0, ...fields }, { budget: 500 })).rejects.toThrow(message);
  });
});

describe("a pooled result", () => {
  test.each([
    ["the fast compiler", day, "compiled"],
    ["the general compiler", cloned, "compiled"],
    ["replay", day, "replay"],
  ])("has its mean and slope per observation on %s", async (_, waitsOf, engine) => {
    const model = {
      parameters: { scale: { start: 2 } },
      simulate: (p, random) => ({ wait: pooled(waitsOf(p, random)), calls: 1 }),
      objective: (mean) => mean.wait ** 2,
    };
    expectAgreement((await evaluate(model, { engine, budget: 2e4 })).mean.wait, 3.5, 0.04);
    const result = await gradient(model, { engine, budget: 2e4 });
    expect(result.engine).toBe(engine);
    expectAgreement(result.gradient.scale, 2 * 3.5 * 1.75, 0.5);
  });

  test("counts the observations that a parameter adds", async () => {
    // The mean of a uniform draw, given that it is below x, is x / 2.
    const simulate = (p, random) => pooled([random.uniform()].filter((value) => value < p.x));
    const result = await gradient({ parameters: { x: { start: 0.4, min: 0.1, max: 1 } }, simulate }, { budget: 2e4 });
    expectAgreement(result.objective, 0.2, 0.005);
    expectAgreement(result.gradient.x, 0.5, 0.03);
  });
});
