// Faults that other optimizers have had.
import { evaluate, tune } from "monro";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

describe("the model is never called outside its bounds", () => {
  const model = {
    parameters: { x: { start: 3, min: 1, max: 4 } },
    simulate(p, random) {
      if (p.x < 1 || p.x > 4) throw new Error("outside");
      return (p.x - random.normal(0, 1)) ** 2;
    },
  };

  test.each([
    {},
    { estimator: "finite-difference" },
    { estimator: "spsa" },
    { engine: "replay", estimator: "pathwise" },
    { starts: 3 },
    { gain: 5 },
  ])("with %j", async (options) => {
    const result = await tune(model, { budget: 6000, ...options });
    expect(result.optimum.x.value).toBe(1);
    expect(result.optimum.x.stderr).toBe(0);
    expectAgreement(result.objective, 2, 0.15);
    expect(codesOf(result)).toContain("on-bound");
  });
});

describe("every call is charged", () => {
  async function counted(budget, options = {}) {
    let calls = 0;
    const model = {
      parameters: Object.fromEntries([..."abcdefghij"].map((name) => [name, { start: 0 }])),
      simulate(p, random) {
        calls++;
        return Object.values(p).reduce((sum, x) => sum + (x - random.normal(1, 1)) ** 2, 0);
      },
    };
    const outcome = await tune(model, { budget, ...options }).catch((error) => error);
    return { outcome, calls };
  }

  test.each([0, 1, 7])("a budget of %d is refused before any run", async (budget) => {
    const { outcome, calls } = await counted(budget);
    expect(outcome).toMatchObject({ code: "input", message: expect.stringContaining("budget") });
    expect(calls).toBe(0);
  });

  test("an evaluation with a budget of 2 is the mean of both calls", async () => {
    const draws = [];
    const simulate = (_p, random) => draws[draws.push(random.uniform()) - 1];
    const { objective, warnings } = await evaluate({ simulate }, { budget: 2 });
    expect([new Set(draws).size, objective.value]).toEqual([2, expect.closeTo((draws[0] + draws[1]) / 2, 12)]);
    expect(JSON.stringify(warnings)).not.toContain("steps");
  });

  test.each([[101], [1000], [1000, { starts: 2 }], [1000, { gain: 0.5 }], [3000, { estimator: "pathwise" }]])(
    "a budget of %d is spent and not passed, with %j",
    async (budget, options) => {
      const { outcome, calls } = await counted(budget, options);
      expect([outcome.work, calls]).toEqual([budget, budget]);
    },
  );
});

test.each([
  ["NaN", (p, random) => Math.log(random.normal(p.x, 1))],
  ["NaN", () => Number.NaN],
  ["Infinity", () => Infinity],
])("a result of %s is an error that gives the parameters", async (shown, simulate) => {
  const error = await failureOf(
    tune({ parameters: { x: { start: 1, min: 0.5, max: 2 } }, simulate }, { budget: 2000 }),
  );
  expect(error.code).toBe("run");
  expect(error.message).toContain(shown);
  expect(error.message).toMatch(/x = \d/);
});
