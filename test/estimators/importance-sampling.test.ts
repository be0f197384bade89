import { defineModel, gradient } from "monro";
import { importanceSampling } from "monro/estimators";
import { firstCustomers, kOutOfN, mm1 } from "monro/models";
import { harmonic, robbinsMonro } from "monro/optimizer";
import { lastValueFrom, take } from "rxjs";
import { expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

const estimator = "importance-sampling";

const overrun = defineModel({
  parameters: { mean: { start: 1, min: 0.1, max: 20 }, limit: 8 },
  simulate: (p, random) => (random.exponential(p.mean) > p.limit ? 1 : 0),
});

test("on a rare event it has under a fiftieth of the likelihood ratio's variance for the same work", async () => {
  const weighted = await gradient(overrun, { estimator, estimatorOptions: { "at.mean": 9 }, budget: 1e5 });
  // Compiled, the likelihood ratio would have the rare branch run for it on purpose.
  const plain = await gradient(overrun, { estimator: "likelihood-ratio", engine: "replay", budget: 1e5 });
  expectAgreement(weighted.objective, Math.exp(-8), 0.025 * Math.exp(-8));
  expectAgreement(weighted.gradient.mean, 8 * Math.exp(-8), 0.2 * Math.exp(-8));
  expect((plain.gradient.mean.stderr / weighted.gradient.mean.stderr) ** 2).toBeGreaterThan(50);
  expect(weighted.warnings).toEqual([]);
});

test("it finds an event of one in a billion, which plain sampling never sees", async () => {
  const { gradient: slopes } = await gradient(overrun, {
    estimator,
    estimatorOptions: { "at.mean": 20 },
    set: { limit: 21 },
    budget: 6e4,
  });
  expectAgreement(slopes.mean, 21 * Math.exp(-21), Math.exp(-21));
});

test("it is right where the parameter also enters the result, and decides how many draws are made", async () => {
  const model = defineModel({
    parameters: { mean: { start: 1.5, min: 0.5, max: 3 } },
    simulate(p, random) {
      const first = random.exponential(p.mean);
      const more = p.mean < 2 ? random.normal(p.mean, 1) : 0;
      return p.mean * first + more * random.exponential(1);
    },
  });
  const result = await gradient(model, { estimator, estimatorOptions: { "at.mean": 2.2 }, budget: 1e5 });
  expectAgreement(result.objective, 1.5 ** 2 + 1.5, 0.04);
  expectAgreement(result.gradient.mean, 2 * 1.5 + 1, 0.08);
});

test("it warns where the weights' variance is infinite", async () => {
  const result = await gradient(firstCustomers, { estimator, estimatorOptions: { "at.theta": 0.2 }, budget: 3e4 });
  expect(codesOf(result)).toContain("unreliable-weights");
});

test("as an operator it drives Robbins–Monro to an optimum that a rare event sets", async () => {
  // exp(−8/m) × 1000 − m is least where 8000 exp(−8/m) = m², at 0.862.
  const model = { ...overrun, objective: (late, p) => 1000 * late - p.mean };
  const stream = robbinsMonro(importanceSampling(model, { "at.mean": 8 }), {
    start: { mean: 0.8 },
    gain: harmonic(0.12),
  });
  const { average } = await lastValueFrom(stream.pipe(take(1500)));
  expect(Math.abs((8000 * Math.exp(-8 / average.mean)) / average.mean ** 2 - 1)).toBeLessThan(0.15);
});

test.each([
  ["no value to sample at", overrun, {}, {}, /needs a value to sample at/],
  ["a mistyped parameter", overrun, { "at.maen": 2 }, {}, /Did you mean "mean"/],
  ["a value out of bounds", overrun, { "at.mean": 30 }, {}, /outside .* 0\.1 to 20/],
  [
    "a support that moves",
    kOutOfN,
    { "at.theta": 0.8 },
    { law: "uniform" },
    /random\.uniform has other possible values/,
  ],
  ["a long run", mm1, { "at.service": 0.5 }, {}, /long run/],
])("it refuses %s", async (_, model, estimatorOptions, set, message) => {
  const error = await failureOf(gradient(model, { estimator, estimatorOptions, set, budget: 1e4 }));
  expect(error).toMatchObject({ code: "input", message: expect.stringMatching(message) });
});
