import { compare, evaluate, gradient, pooled, tune, whatif } from "monro";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement } from "../support/agreement.ts";

const scale = { start: 2, min: 0.5, max: 10 };
const life = (objective) => ({
  parameters: { scale },
  simulate: (p, random) => random.exponential(p.scale),
  objective,
});

/** M/M/1: the sojourn is exponential with the mean s / (1 − s), and a wait is 0 with the chance 1 − s. */
const queue = (objective) => ({
  parameters: { service: { start: 0.5, min: 0.1, max: 0.8 } },
  initial: () => ({ wait: 0 }),
  step(state, p, random) {
    const [wait, sojourn] = [state.wait, state.wait + random.exponential(p.service)];
    state.wait = Math.max(0, sojourn - random.exponential(1));
    return { wait, sojourn };
  },
  objective,
});

/** Any number of exponential observations in a replication. */
const orders = (fields) => ({
  parameters: { scale },
  simulate: (p, random) => ({
    size: pooled(Array.from({ length: random.poisson(4) }, () => random.exponential(p.scale))),
  }),
  ...fields,
});

const LN20 = Math.log(20);

describe.each(["pathwise", "finite-difference"])("a statistic of a law and its gradient by %s", (estimator) => {
  test.each([
    ["a quantile", life((_, __, law) => law.quantile(0.95)), 2 * LN20, LN20],
    ["a tail mean", life((_, __, law) => law.tailMean(0.95)), 2 * (LN20 + 1), LN20 + 1],
    ["a share", life((_, __, law) => law.shareAbove(3)), Math.exp(-1.5), 0.75 * Math.exp(-1.5)],
    ["a share above a parameter", life((_, p, law) => law.shareAbove(p.scale ** 2)), Math.exp(-2), -Math.exp(-2)],
    ["a share above a mean", life((mean, p, law) => p.scale * law.shareAbove(mean)), 2 / Math.E, 1 / Math.E],
    ["a pooled quantile", orders({ objective: (_, __, law) => law.size.quantile(0.95) }), 2 * LN20, LN20],
    ["a long-run quantile", queue((_, __, law) => law.sojourn.quantile(0.95)), LN20, 4 * LN20],
    ["the share that waits", queue((_, __, law) => law.wait.shareAbove(0)), 0.5, 1],
  ])("%s", async (_, model, value, slope) => {
    const budget = (model.step ? 1e5 : 2e4) * (estimator === "pathwise" ? 1 : 2.5);
    const result = await gradient(model, { estimator, budget });
    expectAgreement(result.objective, value, 0.04 * value);
    expectAgreement(Object.values(result.gradient)[0], slope, 0.12 * Math.abs(slope));
  });
});

describe("a quantile on an atom", () => {
  test("is exact for a wait of 0, with no warning", async () => {
    const result = await evaluate(
      queue((_, __, law) => law.wait.quantile(0.3)),
      { budget: 5e4 },
    );
    expect([result.objective.interval, codesOf(result)]).toEqual([[0, 0], []]);
  });

  test("moves with an atom in the midst of other values", async () => {
    const simulate = (p, random) => (random.bernoulli(0.2) ? p.scale : random.exponential(3));
    const result = await gradient({ ...life((_, __, law) => law.quantile(0.5)), simulate }, { budget: 1e5 });
    expectAgreement(result.objective, 2, 1e-9);
    expectAgreement(result.gradient.scale, 1, 1e-6);
  });

  test("reaches both values where the level lies between two", async () => {
    const simulate = (_, random) => random.categorical([1, 1, 1, 1]);
    const { objective } = await evaluate({ ...life((_, __, law) => law.quantile(0.5)), simulate }, { budget: 2e4 });
    expect(objective.interval[0]).toBeLessThan(1.1);
    expect(objective.interval[1]).toBeGreaterThan(1.9);
  });
});

test("where the result jumps, auto takes differences of the quantile", async () => {
  // Above the jump the quantile is 1 + that of the draw, and the chance of a jump moves the level.
  const simulate = (p, random) => random.uniform() + (random.uniform() < p.scale / 4 ? 1 : 0);
  const model = { ...life((_, __, law) => law.quantile(0.9)), simulate };
  const result = await gradient(model, { budget: 5e4 });
  expect(result.estimator).toBe("finite-difference");
  expectAgreement(result.gradient.scale, 0.1, 0.02);
  await expect(gradient(model, { estimator: "boundary" })).rejects.toThrow(/law\.quantile\(0\.9\) is no mean/);
});

test("tune keeps a limit on a pooled percentile, and shows the percentiles there", async () => {
  const model = orders({
    objective: (_, p) => 1 / p.scale,
    constraints: (_, __, law) => ({ p95: law.size.quantile(0.95) - 9 }),
  });
  const { optimum, percentiles, histograms, work } = await tune(model, { budget: 3e4 });
  expectAgreement(optimum.scale, 9 / LN20, 0.05);
  expectAgreement(percentiles.size.p50, optimum.scale.value * Math.LN2, 0.05);
  const { edges, shares } = histograms.size;
  expect(edges[0]).toBe(0);
  expect(shares[0]).toBeCloseTo(1 - Math.exp(-edges[1] / optimum.scale.value), 1);
  expect(work).toBeLessThanOrEqual(3e4);
});

test("whatif traces a quantile", async () => {
  const { curve } = await whatif(
    life((_, __, law) => law.quantile(0.95)),
    { vary: { scale: [1, 3] }, points: 2, budget: 3e4 },
  );
  for (const { at, objective } of curve) expectAgreement(objective, at * LN20, 0.05 * at);
});

describe("a pooled result with no observations at some point", () => {
  /** Only late orders have a delay. It is uniform up to 10 − slack, so from a slack of 10 there is none. */
  const late = {
    parameters: { slack: { start: 2, min: 0, max: 20 } },
    simulate(p, random) {
      const delay = random.uniform(0, 10) - p.slack;
      return pooled(delay > 0 ? [delay] : []);
    },
    objective: (_, __, law) => law.quantile(0.9),
  };

  test.each([evaluate, gradient, tune])("has no percentile there: %#", async (study) => {
    // The search is led there, since the delays shrink on the way.
    const set = study === tune ? {} : { slack: 12 };
    await expect(study(late, { set, budget: 2e4 })).rejects.toThrow(/law\.quantile\(0\.9\) has no value at slack/);
  });

  test("is left out by compare, and one with few observations has no known error", async () => {
    const designs = { today: { slack: 2 }, none: { slack: 12 }, few: { slack: 9.99 } };
    const result = await compare(late, { designs, budget: 2e4 });
    expectAgreement(result.designs.today.objective, 7.2);
    expect([result.designs.none.objective.value, result.designs.few.objective.stderr]).toEqual([Number.NaN, Infinity]);
    expect(codesOf(result)).toEqual(expect.arrayContaining(["undefined-objective", "far-tail"]));
  });

  test("is left out by whatif", async () => {
    const { curve } = await whatif(late, { vary: "slack=2:12", points: 2, budget: 2e4 });
    expectAgreement(curve[0].objective, 7.2, 0.15);
    expect(curve[1].objective.value).toBeNaN();
  });
});

test.each([
  [(law) => law.quantile(95), /law\.quantile\(95\) needs a level strictly between 0 and 1\. For 95%, write 0\.95/],
  [(law) => law.tailMean(1), /law\.tailMean\(1\) needs a level/],
  [(law) => law.shareAbove(), /law\.shareAbove\(undefined\) needs a number/],
  [(law) => law.quantile(0.99999), /too far out for a budget of 1000.*at least 2000000/],
])("a bad level is refused: %#", async (ask, message) => {
  await expect(
    evaluate(
      life((_, __, law) => ask(law)),
      { budget: 1000 },
    ),
  ).rejects.toThrow(message);
});

test("a level with few observations beyond it is warned of", async () => {
  expect(
    codesOf(
      await evaluate(
        life((_, __, law) => law.quantile(0.999)),
        { budget: 25_000 },
      ),
    ),
  ).toContain("far-tail");
});
