import { execFile } from "node:child_process";
import { promisify } from "node:util";
import fc from "fast-check";
import { gradient } from "monro";
import { describe, expect, test } from "vitest";
import { expectAgreement, failureOf } from "../support/agreement.ts";

/** E = exp(−t/m), with slopes (t/m²)·E and −E/m. */
const survival = {
  parameters: { m: { start: 2, min: 0.1 }, t: { start: 1.5, min: 0 } },
  simulate: (p, random) => (random.exponential(p.m) > p.t ? 1 : 0),
};

describe("differences", () => {
  test.each([
    ["finite-difference", {}, 0.01],
    ["finite-difference", { scheme: "forward" }, 0.02],
    ["finite-difference", { common: false }, 0.03],
    ["spsa", {}, 0.02],
  ])("%s %j finds the slope of a step", async (estimator, estimatorOptions, power) => {
    const result = await gradient(survival, { estimator, estimatorOptions, budget: 5e5 });
    expectAgreement(result.gradient.m, 0.177137, power);
    expectAgreement(result.gradient.t, -0.236183, power);
    expectAgreement(result.objective, 0.472367, 0.01);
  });

  test("a wide step's bias is there, and is counted in the interval", async () => {
    const cubic = { parameters: { x: { start: 1 } }, simulate: (p, random) => p.x ** 3 + random.normal(0, 1) };
    const options = { estimator: "finite-difference", estimatorOptions: { step: 0.5 }, budget: 1000 };
    const { value, interval } = (await gradient(cubic, options)).gradient.x;
    expect(value).toBeCloseTo(3.25, 9);
    expect(interval[0]).toBeCloseTo(3, 5);
  });

  test("the step narrows to fit a feature that is small beside the parameter", async () => {
    const narrow = {
      parameters: { x: { start: 100.5 } },
      simulate: (p, random) => Math.tanh(p.x - random.normal(100, 0.01)),
    };
    const result = await gradient(narrow, { estimator: "finite-difference", budget: 2e5 });
    expectAgreement(result.gradient.x, 1 - Math.tanh(0.5) ** 2, 0.02);
  });

  test("no run leaves the bounds, and the work is the calls made", async () => {
    const setting = fc.record({
      start: fc.constantFrom(1, 1 + 1e-9, 2.5, 4 - 1e-3, 4),
      budget: fc.integer({ min: 20, max: 400 }),
      variant: fc.constantFrom(
        { estimator: "finite-difference" },
        { estimator: "finite-difference", estimatorOptions: { scheme: "forward", step: 10 } },
        { estimator: "spsa" },
        { estimator: "pathwise" },
      ),
    });
    const property = fc.asyncProperty(setting, async ({ start, budget, variant }) => {
      const seen = [];
      const simulate = (p, random) => {
        seen.push(p.x, p.y);
        return (p.x - random.normal(0, 1)) ** 2 + p.y;
      };
      const range = { start, min: 1, max: 4 };
      const { work } = await gradient(
        { parameters: { x: range, y: range }, simulate },
        { ...variant, budget, engine: "replay" },
      );
      expect([Math.min(1, ...seen), Math.max(4, ...seen)]).toEqual([1, 4]);
      expect(work).toBe(seen.length / 2);
      expect(work).toBeLessThanOrEqual(budget);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("a simulator outside monro", () => {
  test("that prints four decimals gets steps wide enough for them", async () => {
    const program = 'BEGIN { srand(seed); printf "%.4f", (x - 3) ^ 2 / 100 + rand() / 1000 }';
    const model = {
      parameters: { x: { start: 1, min: 0, max: 10 } },
      async simulate(p, random) {
        const { stdout } = await promisify(execFile)("awk", ["-v", `seed=${random.seed()}`, "-v", `x=${p.x}`, program]);
        return Number(stdout);
      },
    };
    const result = await gradient(model, { budget: 120 });
    expect(result).toMatchObject({ estimator: "finite-difference", engine: "replay" });
    expectAgreement(result.gradient.x, -0.04, 0.002);
  });

  /** Its noise comes from a generator whose state lives on between calls. */
  function forgetful(fields) {
    let state = 1;
    const simulate = (p) => {
      state = (state * 48271) % 2147483647;
      return p.x * p.x + state / 2147483647;
    };
    return { parameters: { x: { start: 2 } }, simulate, ...fields };
  }

  test("that cannot repeat, and says so, gets independent runs", async () => {
    expectAgreement((await gradient(forgetful({ repeatable: false }), { budget: 2e4 })).gradient.x, 4);
  });

  test.each([
    ["state kept between calls", forgetful({})],
    ["Math.random", { parameters: { x: { start: 2 } }, simulate: (p) => p.x + Math.random() }],
    ["the clock", { parameters: { x: { start: 2 } }, simulate: (p) => p.x + (Date.now() % 1000) }],
  ])("that relies on %s without saying so is refused", async (_, model) => {
    const error = await failureOf(gradient(model, { budget: 1000 }));
    expect(error.code).toBe("input");
    expect(error.message).toMatch(/not repeatable.*repeatable: false/);
  });
});
