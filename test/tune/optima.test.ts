import { tune } from "monro";
import { ageReplacement, inventory, mm1, newsvendor, tandem } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement } from "../support/agreement.ts";

const modelOf = (parameters, simulate, more = {}) => ({ parameters, simulate, ...more });

test("with no option, mm1 ends within 0.01 of 0.5 and without a doubt", async () => {
  const { optimum, objective, mean, stopped, warnings, history } = await tune(mm1);
  expectAgreement(optimum.service, 0.5, 0.0026);
  expectAgreement(objective, 3);
  expectAgreement(mean, 1, 0.02);
  expect([stopped, warnings]).toEqual(["precision", []]);
  expect(history.length).toBeLessThanOrEqual(60);
  expect(history.at(-1).optimum.service.value).toBe(optimum.service.value);
});

test("a ratio with a jump", async () => {
  const { optimum, objective } = await tune(ageReplacement, { budget: 2e4 });
  expectAgreement(optimum.age, 0.510655224);
  expectAgreement(objective, 4.08524179, 0.06);
});

test.each(["pathwise", "regenerative", "lag-window", "finite-difference"])(
  "from an unstable start, %s walks to the stable region",
  async (estimator) => {
    const model = { ...mm1, parameters: { ...mm1.parameters, service: { start: 1.5, min: 0.01, max: 2 } } };
    const result = await tune(model, { budget: 2e5, estimator });
    expectAgreement(result.optimum.service, 0.5, 0.02);
    expect(codesOf(result)).not.toContain("unstable");
  },
);

test.each([1e-5, 1e5])("a start of %d is no obstacle", async (start) => {
  const model = { ...newsvendor, parameters: { ...newsvendor.parameters, stock: { start, min: 0 } } };
  expectAgreement((await tune(model, { budget: 2e4 })).optimum.stock, 10 * Math.log(4), 0.2);
});

test("a plateau whose slope is only noise is left", async () => {
  const model = modelOf(
    { x: { start: 9, min: 0, max: 10 } },
    (p, random) => p.x * random.normal(0, 1) - 5 * Math.exp(-((p.x - 3) ** 2)),
  );
  expectAgreement((await tune(model, { budget: 2e4 })).optimum.x, 3, 0.01);
});

test("a start on a plateau is left", async () => {
  const model = { ...ageReplacement, parameters: { ...ageReplacement.parameters, age: { start: 30, min: 0.01 } } };
  expectAgreement((await tune(model, { budget: 2e4 })).optimum.age, 0.510655224, 0.01);
});

test("a maximum, from a start on a bound, is reported as the model states it", async () => {
  const model = modelOf({ x: { start: 0, min: 0 } }, (p, random) => 10 - (p.x - random.normal(2, 1)) ** 2, {
    goal: "maximize",
  });
  const { optimum, objective, mean } = await tune(model, { budget: 2e4 });
  expectAgreement(optimum.x, 2);
  expectAgreement(objective, 9);
  expect(mean.value).toBe(objective.value);
});

test.each([
  ["smooth", (p) => Math.exp(p.x) - 2 * p.x, Math.LN2, []],
  ["kinked", (p) => Math.max(2 * (p.x - 1.3), 1.3 - p.x), 1.3, ["local-optimum"]],
])("a %s objective without noise", async (_, simulate, best, warnings) => {
  const result = await tune(modelOf({ x: { start: 3 } }, simulate), { budget: 5000 });
  expectAgreement(result.optimum.x, best, 1e-3);
  expect(result.warnings.map(({ code }) => code)).toEqual(warnings);
});

test("a precision is met near 0 by the parameter's scale", async () => {
  const result = await tune(
    modelOf({ x: { start: 3 } }, (p, random) => (p.x - random.normal(0, 1)) ** 2),
    { precision: 0.05 },
  );
  expect(result.stopped).toBe("precision");
  expectAgreement(result.optimum.x, 0, (0.05 * 3) / 1.96);
});

describe("constraints on parameters", () => {
  test("a sum is kept, and shared by the square-root rule", async () => {
    const model = {
      ...tandem,
      parameters: { ...tandem.parameters, rates: { start: [2, 2, 2], min: 1.1, max: 5, sum: 6 } },
    };
    const { rates } = (await tune(model, { budget: 2e5 })).optimum;
    const roots = [1, 2, 3].map(Math.sqrt);
    for (const [i, rate] of rates.entries())
      expectAgreement(rate, 1 + (3 * roots[i]) / (roots[0] + roots[1] + roots[2]));
    expect(rates[0].value + rates[1].value + rates[2].value).toBeCloseTo(6, 10);
  });

  test("an inequality that binds is met exactly, also from a start that breaks it", async () => {
    const model = modelOf(
      { x: { start: 3 }, y: { start: 0 } },
      (p, random) => (p.x - random.normal(2, 1)) ** 2 + (p.y - random.normal(1, 1)) ** 2,
      { constraints: (_, p) => ({ order: p.x - p.y }) },
    );
    const { optimum, constraints } = await tune(model, { budget: 2e4 });
    expectAgreement(optimum.x, 1.5);
    expect(optimum.x.value).toBeLessThanOrEqual(optimum.y.value);
    expect(constraints.order).toMatchObject({ value: expect.closeTo(0, 9), stderr: 0 });
  });

  test("a curved one", async () => {
    const model = modelOf(
      { x: { start: 0 }, y: { start: 0 } },
      (p, random) => (p.x - random.normal(3, 1)) ** 2 + (p.y - random.normal(4, 1)) ** 2,
      { constraints: (_, p) => ({ disc: p.x ** 2 + p.y ** 2 - 1 }) },
    );
    const { optimum } = await tune(model, { budget: 1e4 });
    expectAgreement(optimum.x, 0.6);
    expectAgreement(optimum.y, 0.8);
  });

  test("an (s, S) policy", async () => {
    const { optimum } = await tune(inventory, { budget: 1e6 });
    expectAgreement(optimum.s, 12.039728, 1);
    expectAgreement(optimum.S, 32.039728, 2);
  });
});

describe("constraints on means", () => {
  const least = (start, share) =>
    modelOf({ limit: { start, min: 0 } }, (p, random) => (random.normal(100, 10) > p.limit ? 1 : 0), {
      objective: (_, p) => p.limit,
      constraints: (late) => ({ late: late - share }),
    });

  test.each([1, 500])("a percentile from a start of %d errs on the feasible side", async (start) => {
    const { optimum, constraints, warnings } = await tune(least(start, 0.05), { budget: 2e4 });
    const [low, high] = optimum.limit.interval;
    expectAgreement({ ...optimum.limit, value: (low + high) / 2 }, 116.4485, 0.4);
    // Fresh values place the answer last, so it is the truth that it must exceed, and not the interval's middle.
    expect(optimum.limit.value).toBeGreaterThan(116.4485 - optimum.limit.stderr);
    expect(constraints.late.value).toBeLessThan(-1.5 * constraints.late.stderr);
    expect(warnings).toEqual([]);
  });

  test("where one leaves the answer no freedom, most calls go to its value", async () => {
    const { limit } = (await tune(least(120, 0.05), { budget: 4e5, estimator: "boundary" })).optimum;
    // One call in each replication allows an error of 0.034 at best. With a gradient in each it is about 0.08.
    expectAgreement({ ...limit, value: (limit.interval[0] + limit.interval[1]) / 2 }, 116.4485, 0.055);
  });

  test("one that does not bind changes nothing, and shows its margin", async () => {
    const model = modelOf(
      { x: { start: 9, min: 0, max: 10 } },
      (p, random) => ({ loss: (p.x - random.normal(2, 1)) ** 2, time: random.exponential(p.x) }),
      { objective: (mean) => mean.loss, constraints: (mean) => ({ time: mean.time - 5 }) },
    );
    const { optimum, constraints } = await tune(model, { budget: 2e4 });
    expectAgreement(optimum.x, 2);
    expectAgreement(constraints.time, -3);
  });
});

describe("integers", () => {
  const settled = (value) => ({ value, stderr: 0, interval: [value, value] });

  test("several, coupled and without bounds", async () => {
    const model = modelOf(
      { k: { start: [0, 0, 0], integer: true } },
      ({ k }, random) =>
        (k[0] - random.normal(7.2, 1)) ** 2 +
        5 * (k[1] - k[0] - random.normal(3, 1)) ** 2 +
        (k[2] + random.normal(40, 1)) ** 2,
    );
    const { optimum, objective } = await tune(model, { budget: 2e4 });
    expect(optimum.k).toEqual([7, 10, -40].map(settled));
    expectAgreement(objective, 7.04, 0.15);
  });

  test("with a fixed sum", async () => {
    const model = modelOf({ k: { start: [4, 4, 3], min: 0, sum: 11, integer: true }, means: [1, 4, 16] }, (p, random) =>
      p.means.reduce((sum, mean, i) => sum + random.exponential(mean) / (1 + p.k[i]), 0),
    );
    expect((await tune(model, { budget: 1e4 })).optimum.k).toEqual([1, 3, 7].map(settled));
  });

  test("with a continuous parameter that must move at each step", async () => {
    const model = modelOf(
      { count: { start: 1, min: 1, max: 20, integer: true }, size: { start: 1, min: 0.1, max: 30 } },
      (p, random) => (p.count * p.size - random.normal(12, 1)) ** 2 + (p.count - random.normal(4.1, 1)) ** 2,
    );
    const { optimum } = await tune(model, { budget: 2e4 });
    expect(optimum.count).toEqual(settled(4));
    expectAgreement(optimum.size, 3);
  });

  test("a far value that an early comparison left open is ruled out later", async () => {
    const model = modelOf({ stock: { start: 5, min: 0, integer: true } }, (p, random) => {
      const demand = random.poisson(40);
      return Math.max(p.stock - demand, 0) + 4 * Math.max(demand - p.stock, 0);
    });
    // The chance of at most 44 is 0.766, and of at most 45 is 0.810.
    expect((await tune(model, { engine: "replay" })).optimum.stock).toEqual(settled(45));
  });

  test("the fewest that meet a chance", async () => {
    const model = modelOf(
      { spares: { start: 0, min: 0, max: 99, integer: true } },
      (p, random) => (random.poisson(20) > p.spares ? 1 : 0),
      {
        objective: (_, p) => p.spares,
        constraints: (short) => ({ short: short - 0.065 }),
      },
    );
    // The chance of more than 26 is 0.078, and of more than 27 is 0.052.
    expect((await tune(model, { budget: 5e4, engine: "replay" })).optimum.spares).toEqual(settled(27));
  });
});

test("the inputs' errors reach the intervals, each with its share", async () => {
  const parameters = {
    ...newsvendor.parameters,
    meanDemand: { value: 10, stderr: 0.5 },
    shortageCost: { value: 3, stderr: 0.3 },
  };
  // The best stock is meanDemand × ln(1 + shortageCost), and so is its cost.
  const [byDemand, byCost] = [0.5 * Math.log(4), (0.3 * 10) / 4];
  // One run gives an input's share to about 10%, so the mean of four is held to four standard errors.
  const runs = [];
  for (const seed of [1, 2, 3, 4]) runs.push(await tune({ ...newsvendor, parameters }, { budget: 2e5, seed }));
  for (const sourcesIn of [({ optimum }) => optimum.stock, ({ objective }) => objective]) {
    const all = runs.map(({ errorSources }) => sourcesIn(errorSources));
    const meanShare = (name) => all.reduce((sum, { inputs }) => sum + inputs[name], 0) / all.length;
    expect(Math.abs(meanShare("meanDemand") / byDemand - 1)).toBeLessThan(0.2);
    expect(Math.abs(meanShare("shortageCost") / byCost - 1)).toBeLessThan(0.2);
    for (const { simulation } of all) expect(simulation).toBeLessThan(0.1);
  }
  const { optimum, errorSources } = runs[0];
  const { inputs, simulation } = errorSources.optimum.stock;
  expect(Math.hypot(simulation, ...Object.values(inputs))).toBeCloseTo(optimum.stock.stderr, 9);

  const covariance = { meanDemand: { shortageCost: -0.8 * 0.5 * 0.3 } };
  const opposed = await tune({ ...newsvendor, parameters, covariance }, { budget: 2e5 });
  const expected = Math.sqrt(byDemand ** 2 + byCost ** 2 - 1.6 * byDemand * byCost);
  expect(Math.abs(opposed.objective.stderr / expected - 1)).toBeLessThan(0.1);
});

describe("systems outside monro", () => {
  const unitOf = (seed) => (Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;

  test("an asynchronous one that prints four decimals gets a small default budget", async () => {
    const simulate = async (p, random) => Number(((p.x + 2 * Math.log1p(-unitOf(random.seed()))) ** 2).toFixed(4));
    const { optimum, work } = await tune(modelOf({ x: { start: 5, min: 0 } }, simulate));
    expectAgreement(optimum.x, 2, 0.3);
    expect(work).toBeLessThan(2000);
  });

  test("one that does not repeat", async () => {
    let state = 1;
    const simulate = (p) => {
      state = (state * 48271) % 2147483647;
      return (p.x - 2) ** 2 + unitOf(state) - 0.5;
    };
    const { optimum } = await tune(modelOf({ x: { start: 5, min: 0 } }, simulate, { repeatable: false }), {
      budget: 5000,
    });
    expectAgreement(optimum.x, 2, 0.1);
  });
});

test("the classical recursion converges with a good gain", async () => {
  const result = await tune(mm1, { gain: 0.05, budget: 3e5 });
  expectAgreement(result.optimum.service, 0.5, 0.01);
  expectAgreement(result.objective, 3, 0.05);
  expect(result.warnings).toEqual([]);
});
