import { evaluate, gradient, pooled, tune } from "monro";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement } from "../support/agreement.ts";

/** Whole days: the share above k is exp(−k / mean). */
const delivery = {
  parameters: { mean: { start: 1, min: 0.2, max: 8 } },
  simulate: (p, random) => Math.ceil(random.exponential(p.mean)),
  objective: (_, p) => 1 / p.mean,
};
const isChance = ({ reason }) => reason.includes("lies on a value that repeats");

describe("a limit on a quantile that lies on an atom", () => {
  test.each([
    ["a whole limit", (law) => law.quantile(0.8) - 5],
    ["a limit between two values, as a ratio", (law) => law.quantile(0.8) / 5.7 - 1],
    ["a limit that rounding moves", (law) => 0.1 * law.quantile(0.8) - 0.5],
  ])("is kept up to the step: %s", async (_, margin) => {
    const result = await tune({ ...delivery, constraints: (_, __, law) => ({ late: margin(law) }) }, { budget: 1e5 });
    expectAgreement(result.optimum.mean, 5 / Math.log(5), 0.06);
    expect(codesOf(result)).not.toContain("stepped-statistic");
    const { law, bound, limit, level } = result.requirements.late;
    expect([law.method, Math.floor(law.argument), bound, limit]).toEqual(["shareAbove", 5, "at most", 0.2]);
    expectAgreement(level, Math.exp(-5 / result.values.mean), 0.004);
  });

  test("may be a least value, which an observation at the limit meets", async () => {
    const model = { ...delivery, objective: (_, p) => p.mean, constraints: (_, __, law) => [3 - law.quantile(0.5)] };
    const { optimum, values, requirements } = await tune(model, { budget: 5e4 });
    expectAgreement(optimum.mean, 2 / Math.LN2, 0.08);
    const { level, ...rule } = requirements["[0]"];
    expect(rule).toEqual({ result: "", law: { method: "shareBelow", argument: 3 }, bound: "at most", limit: 0.5 });
    expectAgreement(level, 1 - Math.exp(-2 / values.mean), 0.01);
  });

  test("may be on a pooled result", async () => {
    const model = {
      ...delivery,
      simulate: (p, random) => pooled([1, 2, 3].map(() => delivery.simulate(p, random))),
      constraints: (_, __, law) => [law.quantile(0.8) - 5],
    };
    expectAgreement((await tune(model, { budget: 5e4 })).optimum.mean, 5 / Math.log(5), 0.06);
  });

  test("may be a whole parameter", async () => {
    const model = {
      ...delivery,
      parameters: { mean: 2.2, promise: { start: 20, min: 1, max: 30, integer: true } },
      objective: (_, p) => p.promise,
      constraints: (_, p, law) => [law.quantile(0.8) - p.promise],
    };
    // The shares above 3 and 4 are 0.26 and 0.16.
    expect((await tune(model, { budget: 1e5 })).optimum.promise.interval).toEqual([4, 4]);
  });

  /** M/M/1: a wait is 0 with the chance 1 − service. */
  const queue = (constraints) => ({
    parameters: { service: { start: 0.1, min: 0.02, max: 0.8 } },
    initial: () => ({ wait: 0 }),
    step(state, p, random) {
      state.wait = Math.max(0, state.wait + random.exponential(p.service) - random.exponential(1));
      return state.wait;
    },
    objective: (_, p) => 1 / p.service,
    constraints,
  });

  test("may be the one atom of a continuous law", async () => {
    const model = queue((_, __, law) => [law.quantile(0.8)]);
    expectAgreement((await tune(model, { budget: 2e5 })).optimum.service, 0.2, 0.003);
  });

  test("stays a quantile where that atom is not the limit", async () => {
    const model = queue((_, __, law) => [law.quantile(0.95) - 1]);
    expect(isChance(await tune(model, { budget: 1e5 }))).toBe(false);
  });

  test("stays a quantile where the atoms move with a parameter", async () => {
    const model = {
      ...delivery,
      simulate: (p, random) => p.mean * random.integer(0, 4),
      constraints: (_, __, law) => [law.quantile(0.5) - 5],
    };
    const result = await tune(model, { budget: 2e4 });
    expect(isChance(result)).toBe(false);
    expectAgreement(result.optimum.mean, 2.5, 0.2);
  });

  test("stays a quantile where a second constraint reads it, even times a mean that starts at 0", async () => {
    const model = {
      ...delivery,
      simulate: (p, random) => ({ days: delivery.simulate(p, random), claim: random.bernoulli(0.01) ? 1 : 0 }),
      constraints(mean, _, law) {
        const days = law.days.quantile(0.8);
        return [days - 20, days * mean.claim - 2.5];
      },
    };
    const result = await tune(model, { budget: 1e4 });
    expect([isChance(result), codesOf(result).includes("stepped-statistic")]).toEqual([false, true]);
  });

  test("is refused where a second constraint reads it only at some whole values", async () => {
    const model = {
      ...delivery,
      parameters: { mean: 2, rush: { start: 0, min: 0, max: 1, integer: true } },
      objective: (_, p) => -p.rush,
      constraints(_, p, law) {
        const days = law.quantile(0.8);
        return [days - 20, p.rush ? days - 10 : -1];
      },
    };
    await expect(tune(model, { budget: 1e4 })).rejects.toThrow(/rush = 1.*a second constraint reads.*once for each/);
  });

  test("stays a quantile outside a search", async () => {
    const model = { ...delivery, constraints: (_, __, law) => ({ late: law.quantile(0.9) - 5 }) };
    expect((await evaluate(model, { budget: 1e4 })).constraints.late.value).toBeCloseTo(-2, 9);
  });
});

describe("any other statistic that moves in steps", () => {
  const limit = { start: 6, min: 0, max: 20 };

  test.each([
    ["in the objective", { objective: (_, p, law) => law.quantile(0.9) + 8 / p.mean }],
    ["beside a mean", { constraints: (mean, _, law) => [law.quantile(0.9) - mean - 4] }],
    ["as a share above a real", { constraints: (_, p, law) => [law.shareAbove(4 * p.mean) - 0.1] }],
    ["over a mean", { constraints: (mean, _, law) => [law.quantile(0.9) / (mean || 1) - 2] }],
    [
      "at a level that is a parameter",
      {
        parameters: { mean: 2, level: { start: 0.7, min: 0.5, max: 0.99 } },
        objective: (_, p, law) => law.quantile(p.level) + 30 * (1 - p.level),
      },
    ],
    ["in a curve", { constraints: (_, __, law) => [law.quantile(0.9) ** 2 - 30] }],
    [
      "beside a real limit",
      {
        parameters: { ...delivery.parameters, limit },
        objective: (_, p) => p.limit + 8 / p.mean,
        constraints: (_, p, law) => [law.quantile(0.9) - p.limit],
      },
    ],
  ])("is warned of: %s", async (_, fields) => {
    expect(codesOf(await tune({ ...delivery, ...fields }, { budget: 1e4 }))).toContain("stepped-statistic");
  });

  test("is warned of by gradient, where differences give the slope of a sawtooth's trend", async () => {
    const simulate = (p, random) => p.mean * random.poisson(20 - p.mean);
    const model = { ...delivery, simulate, objective: (_, __, law) => law.quantile(0.1) };
    expect(codesOf(await gradient(model, { budget: 1e4 }))).toContain("stepped-statistic");
    expect(codesOf(await evaluate(model, { budget: 1e4 }))).not.toContain("stepped-statistic");
  });

  test("is warned of by differences, where a real moves the values past a share's fixed limit", async () => {
    const simulate = (p, random) => random.poisson(6) / p.mean;
    const model = { ...delivery, simulate, objective: (_, __, law) => law.shareAbove(6.5) };
    const result = await gradient(model, { budget: 1e4, estimator: "finite-difference" });
    expect(codesOf(result)).toContain("stepped-statistic");
  });

  test("is no trouble where the reals leave its law alone", async () => {
    const model = {
      ...delivery,
      parameters: { mean: 1, limit },
      objective: (_, p) => p.limit,
      constraints: (_, p, law) => [law.quantile(0.75) - p.limit],
    };
    const result = await tune(model, { budget: 1e5 });
    expectAgreement(result.optimum.limit, 2, 0.2);
    expect(codesOf(result)).not.toContain("stepped-statistic");
  });
});

test.each([
  [
    "only another result jumps",
    (p, random) => ({ n: random.poisson(6), late: random.exponential(1) > p.mean ? 1 : 0 }),
    (mean, _, law) => law.n.quantile(0.8) + mean.late,
  ],
  ["its atom moves smoothly", (p, random) => random.poisson(6) / p.mean, (_, __, law) => law.quantile(0.8)],
  ["a share has a fixed limit", (p, random) => random.poisson(p.mean), (_, __, law) => law.shareAbove(3)],
  [
    "its steps are lost in the noise",
    (p, random) => Math.round(random.normal(1000 * p.mean, 2000)),
    (_, __, law) => law.quantile(0.5),
  ],
])("differences warn of no steps where %s", async (_, simulate, objective) => {
  const result = await gradient({ ...delivery, simulate, objective }, { budget: 1e5, estimator: "finite-difference" });
  expect(codesOf(result)).not.toContain("stepped-statistic");
});

test("rounding a result to cents hardly widens its quantile's interval", async () => {
  const widthWith = async (round) => {
    const simulate = (_, random) => round(random.normal(100, 20));
    const model = { parameters: {}, simulate, objective: (_, __, law) => law.quantile(0.9) };
    const [low, high] = (await evaluate(model, { budget: 1e5 })).objective.interval;
    return high - low;
  };
  const [exact, rounded] = [await widthWith((x) => x), await widthWith((x) => Math.round(100 * x) / 100)];
  expect(rounded / exact).toBeLessThan(1.4);
});

test("a quantile between the two ends of a clipped result is not warned of", async () => {
  const model = {
    ...delivery,
    simulate: (p, random) => Math.min(4, Math.max(0.5, random.exponential(p.mean))),
    objective: (_, p, law) => law.quantile(0.7) + 2 / p.mean,
  };
  const result = await tune(model, { budget: 2e5, estimator: "finite-difference" });
  expect(codesOf(result)).not.toContain("stepped-statistic");
});

test("a level just at the edge between two values of a list keeps both in the interval, however long the run", async () => {
  const model = {
    ...delivery,
    simulate: (p, random) => random.empirical([3, 7, 8, 12, 20]) / p.mean,
    objective: (_, p) => p.mean,
    constraints: (_, __, law) => [law.quantile(0.8) - 5],
  };
  const [low, high] = (await tune(model, { budget: 1e5 })).optimum.mean.interval;
  expect([low <= 12 / 5, high >= 20 / 5]).toEqual([true, true]);
});
