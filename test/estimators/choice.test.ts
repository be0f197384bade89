import { check, gradient, tune } from "monro";
import { ageReplacement } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement } from "../support/agreement.ts";

const coin = {
  parameters: { q: { start: 0.3, min: 0, max: 1 } },
  simulate: (p, random) => (random.bernoulli(p.q) ? 7 : 2) + random.stream("noise").normal(p.q, 1),
};

const moving = { parameters: { high: { start: 2, min: 1 } }, simulate: (p, random) => random.uniform(0, p.high) };

/** The middle of three exponentials has mean 5m/6 when all have mean m; here one mean is free, so the order moves. */
const median = {
  parameters: { m: { start: 1, min: 0.1 } },
  simulate: (p, random) =>
    [random.exponential(p.m), random.exponential(1), random.exponential(1)].sort((a, b) => a - b)[1],
};

describe("a named estimator", () => {
  test("pathwise misses a discrete draw, and says which, and what to use", async () => {
    const result = await gradient(coin, { estimator: "pathwise", budget: 2000 });
    expect(result.gradient.q.value).toBeCloseTo(1, 9);
    expect(result.warnings[0].message).toMatch(/random\.bernoulli.*choice\.test\.ts:\d+.*Use hybrid/);
  });

  test.each(["compiled", "replay"])("the likelihood ratio warns of a moving support (%s)", async (engine) => {
    const { warnings } = await gradient(moving, { estimator: "likelihood-ratio", engine, budget: 2000 });
    expect(warnings[0].message).toMatch(/support of the draw .*random\.uniform.*choice\.test\.ts:\d+.*Use pathwise/);
  });

  test.each([
    [{}, "compiled"],
    [{}, "replay"],
    [{ "stream.noise": "likelihood-ratio" }, "compiled"],
    [{ "draw.normal": "likelihood-ratio" }, "replay"],
  ])("hybrid %j is right on the %s engine", async (estimatorOptions, engine) => {
    const result = await gradient(coin, { estimator: "hybrid", estimatorOptions, engine, budget: 9e4 });
    expectAgreement(result.gradient.q, 6);
    expect(codesOf(result)).toEqual([]);
  });

  test("a baseline takes out a constant cost, and adds no bias", async () => {
    const costly = { ...coin, simulate: (p, random) => 100 + (random.bernoulli(p.q) ? 1 : 0) };
    const run = (baseline) =>
      gradient(costly, { estimator: "likelihood-ratio", estimatorOptions: { baseline }, budget: 2e4 });
    const [centred, raw] = [(await run(true)).gradient.q, (await run(false)).gradient.q];
    expectAgreement(centred, 1);
    expect(raw.stderr).toBeGreaterThan(100 * centred.stderr);
  });

  test("a sort raises no warning, since its result never jumps", async () => {
    const result = await gradient(median, { estimator: "pathwise", budget: 1e5 });
    expectAgreement(result.gradient.m, 5 / 18);
    expect(codesOf(result)).toEqual([]);
  });
});

describe("auto", () => {
  test("counts a rare failure that follows a common jump", async () => {
    const simulate = (p, random) => {
      let [wear, periods] = [0, 0];
      for (; wear < p.limit; periods++) wear += random.gamma(0.2, 1);
      return periods / 100 + (wear > 18 ? 1e7 : 0);
    };
    const result = await gradient({ parameters: { limit: { start: 5, min: 1, max: 9 } }, simulate }, { budget: 3e4 });
    // By the renewal theorem a unit of the limit adds 5 periods. In each, the wear grows by 13 with a chance of 5.98e-8.
    expectAgreement(result.gradient.limit, 5 * (0.01 + 0.598), 1.4);
  });

  test("changes its estimator when a branch turns up that the pilot never reached", async () => {
    const oneIn500 = Array.from({ length: 500 }, (_, at) => Number(at === 250));
    const rare = {
      parameters: { t: { start: 1, min: 0 } },
      simulate: (p, random) => (random.empirical(oneIn500) && random.exponential(1) < p.t ? 500 : 0),
    };
    const result = await gradient(rare, { budget: 9e4 });
    expect(result.estimator).toBe("boundary");
    expectAgreement(result.gradient.t, Math.exp(-1), 0.1);
  });

  describe("with a result that jumps", () => {
    const stock = {
      parameters: { level: { start: 1, min: 0, max: 9 } },
      simulate(p, random) {
        const left = p.level - random.exponential(1);
        return { cost: Math.max(left, 0) + 4 * Math.max(-left, 0), short: left < 0 ? 1 : 0 };
      },
      objective: (mean) => mean.cost,
    };

    test("ignores it where it is only reported, and measures it afresh at the optimum", async () => {
      const { estimator, optimum, mean } = await tune(stock, { budget: 1e5 });
      expect(estimator).toBe("pathwise");
      expectAgreement(optimum.level, Math.log(5), 0.02);
      expectAgreement(mean.short, Math.exp(-optimum.level.value), 0.01);
    });

    test.each([
      ["the objective", { objective: (mean) => mean.cost + mean.short }],
      ["a test in the objective", { objective: (mean) => (mean.short > 0.9 ? 0 : mean.cost) }],
      ["a constraint", { constraints: (mean) => ({ service: mean.short - 0.1 }) }],
    ])("heeds it where %s reads it", async (_, reader) => {
      expect((await gradient({ ...stock, ...reader }, { budget: 2000 })).estimator).toBe("boundary");
    });
  });

  test("is not fooled by a jump that has no branch", async () => {
    const ramp = {
      parameters: { t: { start: 1 } },
      simulate: (p, random) => Math.min(1, Math.max(0, (p.t - random.exponential(1)) * 1e9)),
    };
    expectAgreement((await gradient(ramp, { budget: 2e5 })).gradient.t, Math.exp(-1), 0.02);
  });

  test.each([
    ["a step that no draw decides", 1.9, (p, random) => (p.t > 2 ? 5 : 0) + p.t * random.exponential(1), 1],
    ["an event too rare for them to see", 1e-5, (p, random) => (random.bernoulli(p.t) ? 7 : 2), 5],
  ])("is not talked out of the right answer by differences across %s", async (_, start, simulate, slope) => {
    const result = await gradient({ parameters: { t: { start, min: 0 } }, simulate }, { budget: 1e5 });
    expect(result.estimator).toBe("boundary");
    expectAgreement(result.gradient.t, slope);
  });

  test("takes differences where the model does not compile, and names the line", async () => {
    const tally = { calls: 0 };
    const counted = {
      ...coin,
      simulate(p, random) {
        tally.calls++;
        return random.bernoulli(p.q) ? 7 : 2;
      },
    };
    const result = await gradient(counted, { budget: 5e4 });
    expect(result).toMatchObject({ estimator: "finite-difference", engine: "replay", work: tally.calls });
    expect(result.warnings[0].message).toMatch(/replay.*choice\.test\.ts:\d+/);
    expectAgreement(result.gradient.q, 5, 0.5);
  });
});

describe("check", () => {
  const validity = ({ estimators }) => Object.keys(estimators).filter((name) => estimators[name].valid);

  test("condemns what a threshold biases, by its line", async () => {
    const result = await check(ageReplacement, { budget: 1e5 });
    expect(validity(result).sort()).toEqual(["augmented", "boundary", "finite-difference", "spsa"]);
    expect(result.estimators.pathwise.reason).toMatch(/^Biased by .*life < p\.age.*age-replacement\.ts:\d+/);
    expect(result.estimators.regenerative).toMatchObject({ gradient: null, efficiency: null });
    expect(result.estimators.boundary.efficiency).toBeGreaterThan(0);
    expect(result.work).toBeLessThanOrEqual(1e5);
  });

  test("does not condemn a sort", async () => {
    expect(validity(await check(median, { budget: 5e4 }))).toContain("pathwise");
  });

  test("does not condemn jumps whose mean is zero", async () => {
    const swap = {
      parameters: { t: { start: 1, min: 0 } },
      simulate(p, random) {
        const [heads, tails] = [random.normal(p.t, 0.1), random.normal(p.t, 0.1)];
        return random.exponential(1) < p.t ? heads : tails;
      },
    };
    const { pathwise } = (await check(swap, { budget: 5e4 })).estimators;
    expect(pathwise).toMatchObject({ valid: true, reason: expect.stringMatching(/average to zero/) });
  });

  test("condemns the likelihood ratio on a moving support", async () => {
    const result = await check(moving, { budget: 2e4 });
    expect(validity(result)).toContain("pathwise");
    expect(result.estimators["likelihood-ratio"]).toMatchObject({
      valid: false,
      reason: expect.stringMatching(/support/),
    });
  });

  test("warns of a variance that looks infinite", async () => {
    const pareto = {
      parameters: { s: { start: 1, min: 0 } },
      simulate: (p, random) => p.s * random.uniform() ** (-1 / 1.3),
    };
    expect(codesOf(await check(pareto, { budget: 8e5 }))).toContain("heavy-tail");
  });
});
