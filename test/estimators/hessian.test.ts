import { defineModel, gradient } from "monro";
import { mm1 } from "monro/models";
import { describe, expect, test } from "vitest";
import { expectAgreement, failureOf } from "../support/agreement.ts";

describe.each(["auto", "likelihood-ratio", "finite-difference"])("the Hessian by %s", (estimator) => {
  test("of a function of several means has its chain rule and its cross terms", async () => {
    // The objective is (a·b + b) / (1 + a²) + a·b².
    const model = defineModel({
      parameters: { a: { start: 1, min: 0.1 }, b: { start: 2, min: 0.1 } },
      simulate(p, random) {
        const x = random.normal(p.a, 1);
        return { top: (x + 1) * random.gamma(9, p.b / 9), bottom: x * x };
      },
      objective: (mean, p) => mean.top / mean.bottom + p.a * p.b ** 2,
    });
    const { hessian } = await gradient(model, { estimator, hessian: true, budget: 1e5 });
    expectAgreement(hessian.a.a, 0, 0.2);
    expectAgreement(hessian.a.b, 3.5, 0.15);
    expectAgreement(hessian.b.b, 2, 0.15);
    expect(hessian.b.a.value).toBeCloseTo(hessian.a.b.value, 9);
  });

  test("sees a kink, where every path's second derivative is 0", async () => {
    const model = defineModel({
      parameters: { level: { start: 1, min: 0 } },
      simulate: (p, random) => Math.max(random.exponential(2) - p.level, 0),
    });
    const { hessian } = await gradient(model, { estimator, hessian: true, budget: 1e5 });
    expectAgreement(hessian.level.level, Math.exp(-0.5) / 2, 0.04);
  });
});

test("a long-run Hessian", async () => {
  const { hessian } = await gradient(mm1, { hessian: true, set: { service: 0.5 }, budget: 1e6 });
  expectAgreement(hessian.service.service, 32, 1);
});

test.each([
  ["pathwise", 0.2],
  ["finite-difference", 2],
])("by %s at a bound it steps inward only, and keeps to the budget", async (estimator, power) => {
  let calls = 0;
  const model = {
    parameters: { x: { start: [1, 2], min: 1, max: 3 } },
    simulate({ x }, random) {
      calls++;
      if (x[0] < 1) throw new Error("outside");
      return x[0] ** 3 * x[1] * random.uniform(0.5, 1.5);
    },
  };
  const { hessian, work } = await gradient(model, { estimator, hessian: true, budget: 3e4 });
  expectAgreement(hessian["x[0]"]["x[0]"], 12, power);
  expectAgreement(hessian["x[0]"]["x[1]"], 3, power / 2);
  expect(work).toBe(calls);
  expect(work).toBeLessThanOrEqual(3e4);
});

test("a budget that holds a gradient but no Hessian is refused", async () => {
  const model = { parameters: { x: { start: [1, 2, 3] } }, simulate: ({ x }) => x[0] * x[1] * x[2] };
  expect((await failureOf(gradient(model, { hessian: true, budget: 40 }))).message).toMatch(/too small for a Hessian/);
});
