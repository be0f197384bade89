import { defineModel, gradient, tune } from "monro";
import { lagWindow, regenerative, truncatedHorizon } from "monro/estimators";
import { markovChain, mm1, repairableUnit } from "monro/models";
import { harmonic, robbinsMonro } from "monro/optimizer";
import { lastValueFrom, map, range, take, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { meanOf } from "../../scripts/reproduce/measures.ts";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

const BOTH = ["regenerative", "lag-window"];
const sojourn = { service: 0.5, price: 0 };

describe.each(BOTH)("%s", (estimator) => {
  test("carries the derivative of a parameter that is in no density through the state", async () => {
    // M/M/1 with a delay before each service, so Pollaczek–Khinchine gives the wait.
    const delayed = defineModel({
      parameters: { delay: { start: 0.2, min: 0, max: 0.4 }, service: { start: 0.3, min: 0.1, max: 0.5 } },
      initial: () => ({ wait: 0 }),
      step(queue, p, random) {
        queue.wait = Math.max(0, queue.wait + p.delay + random.exponential(p.service) - random.exponential(1));
        return queue.wait;
      },
      regenerates: (queue) => queue.wait === 0,
    });
    const result = await gradient(delayed, { estimator, budget: 5e5 });
    expectAgreement(result.gradient.delay, 1.68, 0.04);
    expectAgreement(result.gradient.service, 2.28, 0.15);
    expect(result.warnings).toEqual([]);
  });

  test("differentiates a time average of a continuous-time chain", async () => {
    // A cycle lasts 2 + 3/(r + 1), and the unit is broken for 2/(r + 1) of it: the cost rate is r/2 + 20/(2r + 5).
    const result = await gradient(repairableUnit, { estimator, budget: 3e5 });
    expectAgreement(result.objective, 0.5 + 20 / 7, 0.03);
    expectAgreement(result.gradient.overhaul, 0.5 - 40 / 49, 0.06);
  });

  test("is not thrown by a large constant in the result", async () => {
    const shifted = { ...markovChain, step: (state, p, random) => 1e6 + markovChain.step(state, p, random) };
    expectAgreement((await gradient(shifted, { estimator, budget: 1e5 })).gradient.theta, 5.73749275, 0.2);
  });

  test("says that a queue at load 1.5 is unstable, and at which values", async () => {
    const error = await failureOf(gradient(mm1, { estimator, set: { "service.max": 2, service: 1.5 }, budget: 2e5 }));
    expect(error).toMatchObject({ code: "run", message: expect.stringMatching(/unstable/) });
    expect(error.message).toContain("service = 1.5");
  });

  test("refuses a model that has no step", async () => {
    const model = { parameters: { x: { start: 1 } }, simulate: (p) => p.x };
    expect((await failureOf(gradient(model, { estimator }))).message).toMatch(/for the long run/);
  });

  test("tunes M/M/1 from load 1.5", async () => {
    const { optimum } = await tune(mm1, { estimator, set: { "service.max": 2, service: 1.5 }, budget: 5e5 });
    expectAgreement(optimum.service, 0.5, 0.015);
  });
});

describe("regenerative", () => {
  test("says that a stable model never regenerates, and at which values", async () => {
    const error = await failureOf(
      gradient({ ...mm1, regenerates: () => false }, { estimator: "regenerative", set: sojourn, budget: 1e5 }),
    );
    expect(error).toMatchObject({
      code: "run",
      message: expect.stringMatching(/never regenerates at .*service = 0\.5/),
    });
  });

  test("Algorithm A, which sees nothing in a cycle without end, still tunes M/M/1 from load 1.5", async () => {
    const options = { estimatorOptions: { variant: "A" }, set: { "service.max": 2, service: 1.5 }, budget: 2e5 };
    expectAgreement((await tune(mm1, { estimator: "regenerative", ...options })).optimum.service, 0.5, 0.015);
  });

  test("needs the model's `regenerates`", async () => {
    const { regenerates: _, ...model } = mm1;
    expect((await failureOf(gradient(model, { estimator: "regenerative" }))).message).toMatch(/no `regenerates`/);
  });

  /** Returns the draw of so many steps ago, and claims to start afresh at every step. */
  const lagging = (lag) => ({
    parameters: { mean: { start: 2, min: 1 } },
    initial: () => ({ line: new Array(lag).fill(2), at: 0 }),
    step(state, p, random) {
      const due = state.line[state.at];
      state.line[state.at] = random.exponential(p.mean);
      state.at = (state.at + 1) % lag;
      return due;
    },
    regenerates: () => true,
  });

  test("is right for a clock that was drawn in the cycle before", async () => {
    const result = await gradient(lagging(1), { estimator: "regenerative", budget: 1e5 });
    expectAgreement(result.gradient.mean, 1, 0.02);
    expect(result.warnings).toEqual([]);
  });

  test("warns where draws bear on later cycles still, which the lag window gets right", async () => {
    const doubtful = await gradient(lagging(20), { estimator: "regenerative", budget: 1e5 });
    expect(codesOf(doubtful)).toContain("false-regeneration");
    expect(doubtful.gradient.mean.interval[1]).toBeGreaterThan(1);
    expectAgreement((await gradient(lagging(20), { estimator: "lag-window", budget: 4e5 })).gradient.mean, 1, 0.1);
  });

  test("regenerative IPA has a fraction of the error of the scores", async () => {
    const run = async (variant) =>
      (await gradient(mm1, { estimator: "regenerative", estimatorOptions: { variant }, set: sojourn, budget: 3e5 }))
        .gradient.service;
    const [ipa, scores] = [await run("ipa"), await run("B")];
    expectAgreement(ipa, 4, 0.06);
    expect(ipa.stderr).toBeLessThan(0.6 * scores.stderr);
  });

  test.each(["A", "B"])("the stream of %s has no ratio bias from two cycles a record", async (variant) => {
    const thetas = range(20_000).pipe(map(() => ({})));
    const slopes = await lastValueFrom(
      thetas.pipe(
        regenerative(mm1, { variant, set: sojourn, batch: 4 }),
        map(({ gradient }) => gradient.service),
        toArray(),
      ),
    );
    const batches = Array.from({ length: 40 }, (_, at) => meanOf(slopes.slice(500 * at, 500 * (at + 1))).value);
    expectAgreement(meanOf(batches), 4, 0.35);
  });
});

describe("lag-window", () => {
  test("counts the lags beyond the user's window in the interval", async () => {
    const { gradient: slopes } = await gradient(mm1, {
      estimator: "lag-window",
      estimatorOptions: { window: 4 },
      set: sojourn,
      budget: 3e5,
    });
    expect(slopes.service.value).toBeLessThan(3);
    expect(slopes.service.interval[1]).toBeGreaterThan(3.7);
  });

  test("lengthens its window for a queue with a long memory", async () => {
    const { gradient: slopes } = await gradient(mm1, {
      estimator: "lag-window",
      set: { service: 0.8, price: 0 },
      budget: 3e6,
    });
    expectAgreement(slopes.service, 25, 2);
  });
});

describe("truncated-horizon", () => {
  const variants = ["fd-forward", "fd-central", "fdc-forward", "fdc-central", "ipa", "lr", "lrd", "clr", "clrd"];

  test.each(variants)("%s counts its bias in its interval", async (variant) => {
    const { gradient: slopes } = await gradient(mm1, {
      estimator: "truncated-horizon",
      estimatorOptions: { variant },
      set: { service: 0.25, price: 0 },
      budget: 1e5,
    });
    expectAgreement(slopes.service, 16 / 9, variant === "fd-forward" ? 1 : 0.4);
  });

  test("gives no number for an unstable queue", async () => {
    const set = { "service.max": 2, service: 1.5 };
    expect((await failureOf(gradient(mm1, { estimator: "truncated-horizon", set, budget: 1e5 }))).message).toMatch(
      /unstable/,
    );
  });
});

test.each([
  ["regenerative", regenerative(mm1), 0.015],
  ["lagWindow", lagWindow(mm1), 0.015],
  // Its runs are under 70 steps long by the end, which biases the optimum by 0.01 and more.
  ["truncatedHorizon", truncatedHorizon(mm1), 0.03],
])("the operator %s drives Robbins–Monro to the optimum of M/M/1", async (_, estimator, tolerance) => {
  const { average } = await lastValueFrom(
    robbinsMonro(estimator, { start: { service: 0.3 }, gain: harmonic(0.03) }).pipe(take(3000)),
  );
  expect(Math.abs(average.service - 0.5)).toBeLessThan(tolerance);
});
