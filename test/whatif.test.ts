import { defineModel, whatif } from "monro";
import { ageReplacement, busyCycle, firstCustomers, kOutOfN, mm1 } from "monro/models";
import { describe, expect, test } from "vitest";
import appointments from "./cases/search/appointments.mjs";
import empiricalLife from "./cases/search/empirical-life.mjs";
import limitCurve from "./cases/search/limit-curve.mjs";
import quantityDiscount from "./cases/search/quantity-discount.mjs";
import { codesOf, expectAgreement, failureOf } from "./support/agreement.ts";

const reliableOf = ({ curve }) => curve.filter(({ reliable }) => reliable).map(({ at }) => at);

function expectCurve({ curve }, objective, derivative, power) {
  for (const point of curve) {
    expectAgreement(point.objective, objective(point.at), power);
    expectAgreement(point.derivative, derivative(point.at), 4 * power);
  }
}

describe("reweighting", () => {
  test("marks the points of infinite variance, and not those near the start", async () => {
    const fixed = await whatif(firstCustomers, { vary: "theta=0.4:1.2", points: 9, budget: 2e4 });
    expect(reliableOf(fixed)).toEqual(expect.arrayContaining([0.4, 0.5]));
    expect(Math.max(...reliableOf(fixed))).toBeLessThan(1);
    expect(fixed.curve.at(-1).objective.stderr).toBe(Infinity);
    expect(codesOf(fixed)).toContain("unreliable-points");

    const cycle = await whatif(busyCycle, { vary: { theta: [0.4, 0.679] }, points: 4, budget: 5e4 });
    expect(cycle.curve.map(({ at, reliable }) => [at, reliable])).toEqual([
      [0.4, true],
      [0.493, true],
      [0.586, false],
      [0.679, false],
    ]);
    expect(cycle.curve[2].doubt).toMatch(/variance may be infinite/);
  });

  test("finds the best point of a ratio with a price, between the points", async () => {
    // 2m² / m + 2 / m is least at m = 1.
    const model = defineModel({
      parameters: { mean: { start: 1.1, min: 0.1 } },
      simulate(p, random) {
        const time = random.exponential(p.mean);
        return { square: time * time, time };
      },
      objective: (mean, p) => mean.square / mean.time + 2 / p.mean,
    });
    const result = await whatif(model, { vary: "mean=0.7:1.26", points: 8, budget: 1e5 });
    expect(result).toMatchObject({
      method: "reweighting",
      sampledAt: 1.1,
      parameter: "mean",
      stopped: "budget",
      warnings: [],
    });
    expectCurve(
      result,
      (m) => 2 * m + 2 / m,
      (m) => 2 - 2 / m ** 2,
      0.05,
    );
    expectAgreement(result.best.at, 1, 0.015);
    expectAgreement(result.best.objective, 4, 0.025);
  });

  test("takes about two calls a replication however many the points, and counts them all", async () => {
    let calls = 0;
    const simulate = (p, random) => {
      calls++;
      return random.normal(p.x, 1);
    };
    const { work, curve } = await whatif(
      { parameters: { x: { start: 0 } }, simulate },
      { vary: "x=-0.5:0.5", budget: 2e4 },
    );
    expect(work).toBe(calls);
    expect(work).toBeLessThanOrEqual(2e4);
    expect(curve[10].effectiveSamples).toBeGreaterThan(9000);
  });

  test("tells apart draws that look alike at the start, even where one is rare or follows the state", async () => {
    const model = defineModel({
      parameters: { mean: { start: 1, min: 0.5 } },
      simulate(p, random) {
        const steady = random.bernoulli(0.03) ? 30 * random.exponential(1) : 0;
        const first = random.exponential(p.mean);
        return steady + random.normal(p.mean * first, 3);
      },
    });
    expectCurve(
      await whatif(model, { vary: "mean=0.8:1.1", points: 4, budget: 2e5 }),
      (m) => 0.9 + m * m,
      (m) => 2 * m,
      0.08,
    );
  });

  test("varies a fixed parameter, holds the free ones, and stops at a precision", async () => {
    const model = defineModel({
      parameters: { scale: { start: 2, min: 1 }, share: 0.5 },
      simulate: (p, random) => (random.bernoulli(p.share) ? p.scale : 1),
      goal: "maximize",
    });
    const result = await whatif(model, { vary: "share=0.2:0.8", points: 4, set: { scale: 3 } });
    expect(result).toMatchObject({
      method: "reweighting",
      stopped: "precision",
      best: { at: { value: 0.8, stderr: 0 } },
    });
    expectCurve(
      result,
      (share) => 1 + 2 * share,
      () => 2,
      0.015,
    );
  });
});

describe("common numbers", () => {
  test("serve a support that moves, and say so", async () => {
    const result = await whatif(kOutOfN, { vary: "theta=0.5:2", points: 4, set: { law: "uniform" }, budget: 2e4 });
    expect(result.reason).toMatch(/moves the possible values of random\.uniform.*common numbers/);
    expectCurve(
      result,
      (theta) => (7 * theta) / 9,
      () => 7 / 9,
      0.01,
    );
  });

  test("serve a threshold, and find its best value", async () => {
    const result = await whatif(ageReplacement, { vary: "age=0.3:0.9", points: 7, budget: 2e5 });
    expect(result).toMatchObject({
      method: "common-numbers",
      sampledAt: null,
      reason: expect.stringMatching(/changes the result itself/),
    });
    // Where discontinuity × mean time in service − chance of failure = 1/4.
    expectAgreement(result.best.at, 0.5107, 0.02);
  });

  test("serve the long run, and mark the unstable points", async () => {
    const result = await whatif(mm1, { vary: "service=0.3:1.3", points: 6, set: { "service.max": 2 }, budget: 6e5 });
    expect(reliableOf(result)).toEqual(expect.arrayContaining([0.3, 0.5, 0.7]));
    expect(result.curve.slice(4).map(({ doubt, objective }) => [doubt, objective.stderr])).toEqual(
      Array(2).fill([expect.stringMatching(/unstable/), Infinity]),
    );
    expectAgreement(result.curve[1].objective, 3, 0.03);
    expectAgreement(result.best.at, 0.5, 0.02);
  });

  test("serve a whole number, whose best value meets the constraints", async () => {
    const model = defineModel({
      parameters: { n: { start: 2, min: 1, max: 9, integer: true } },
      simulate: (p, random) => (p.n - random.normal(3, 1)) ** 2,
      constraints: (_, p) => ({ enough: 5 - p.n }),
    });
    const { curve, best } = await whatif(model, { vary: "n=1:7", budget: 1e4 });
    expect(curve.map(({ at, derivative }) => [at, derivative])).toEqual([1, 2, 3, 4, 5, 6, 7].map((n) => [n, null]));
    expect(best.at).toMatchObject({ value: 5, stderr: 0 });
  });
});

describe("the best point of a rough curve", () => {
  test.each([
    ["a kink", appointments, "slot=10:31", 20, 92.1606445],
    ["a price break", quantityDiscount, "order=50:200", 120, 383.336906],
    ["a tooth of a saw", empiricalLife, "age=1:12", 4.4, 0.316831683],
  ])("is exact at %s", async (_, model, vary, at, objective) => {
    const { best, work } = await whatif(model, { vary, budget: 4e5 });
    expect(best.at.value).toBeCloseTo(at, 2);
    expect(best.at.interval[0]).toBeLessThanOrEqual(at + 1e-9);
    expect(best.at.interval[1]).toBeGreaterThanOrEqual(at - 1e-9);
    expectAgreement(best.objective, objective, objective / 50);
    expect(work).toBeLessThanOrEqual(4e5);
  });

  test("spans the neighbours where the budget pays for no search", async () => {
    const { best } = await whatif(quantityDiscount, { vary: "order=50:200", budget: 7000 });
    expect(best.at.interval[0]).toBeLessThanOrEqual(120);
    expect(best.at.interval[1]).toBeGreaterThanOrEqual(120);
  });
});

describe("limits", () => {
  test("each point has its means and constraints, and says whether it is feasible", async () => {
    const { curve, reason, best } = await whatif(limitCurve, { vary: "share=0.01:0.04", points: 4, budget: 4e4 });
    expect(curve.map(({ feasible }) => feasible)).toEqual([false, true, true, true]);
    expectAgreement(curve[0].mean, Math.exp(-4), 0.002);
    expectAgreement(curve[3].constraints.late, Math.exp(-4) - 0.04, 0.002);
    expect(best.at.value).toBe(0.02);
    expect(reason).toMatch(/does not change the simulation/);
  });

  test("retune gives the least cost at each limit", async () => {
    const { curve, work } = await whatif(limitCurve, { vary: "share=0.05:0.25", points: 3, retune: true, budget: 3e5 });
    for (const { at, optimum, feasible } of curve) {
      expectAgreement(optimum.rate, 1 - Math.log(at) / 2, 0.04);
      expect(feasible).toBe(true);
    }
    expect(work).toBeLessThanOrEqual(3e5);
  });

  test("the others are held at the values of an earlier result", async () => {
    const from = { values: { rate: 2 } };
    const { curve } = await whatif(limitCurve, { vary: "share=0.1:0.2", points: 2, from, budget: 5000 });
    expect(curve[0].objective.value).toBe(2);
  });
});

test("an event that was never seen is no reliable 0", async () => {
  const model = {
    parameters: { mean: { start: 1, min: 0.1 } },
    simulate: (p, random) => (random.exponential(p.mean) > 30 ? 1 : 0),
  };
  const result = await whatif(model, { vary: "mean=0.9:1.1", points: 3, budget: 1e4, engine: "replay" });
  expect(reliableOf(result)).toEqual([]);
  expect(result.best).toBeNull();
});

test("an aborted run ends with no curve and says so", async () => {
  const result = await whatif(firstCustomers, { vary: "theta=0.4:0.6", signal: AbortSignal.abort() });
  expect(result).toMatchObject({ stopped: "interrupted", curve: [], best: null });
});

test.each([
  [{}, /must name one parameter and its range/],
  [{ vary: "service=0.3" }, /must name one parameter and its range/],
  [{ vary: "service=:0.7" }, /must name one parameter and its range/],
  [{ vary: "service=0.7:0.3" }, /must rise/],
  [{ vary: "servise=0.3:0.7" }, /Did you mean "service"/],
  [{ vary: "service=0.3:1.2" }, /leaves the bounds.*service\.max=1\.2/],
  [{ vary: "service=0.3:0.7", points: 1 }, /points must be a whole number/],
  [{ vary: "service=0.3:0.7", method: "reweighting" }, /Reweighting cannot apply/],
  [{ vary: "service=0.3:0.7", retune: true }, /nothing to retune/],
  [{ vary: "service=0.3:0.7", budget: 2000 }, /too small for 21 points/],
])("refuses %j", async (options, message) => {
  expect(await failureOf(whatif(mm1, options))).toMatchObject({
    code: "input",
    message: expect.stringMatching(message),
  });
});
