import { evaluate, gradient, MonroError } from "monro";
import { newsvendor } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

const x = { start: 1, min: 0.5, max: 2 };

describe("a function of several means", () => {
  /** The variance of an exponential with mean x, over x: x itself. */
  const dispersion = {
    parameters: { x },
    simulate(p, random) {
      const draw = random.exponential(p.x);
      return { draw, square: draw * draw };
    },
    objective: (mean, p) => (mean.square - mean.draw ** 2) / p.x,
  };

  test("has intervals that cover, for its value and for its gradient", async () => {
    const results = [];
    for (let seed = 0; seed < 200; seed++)
      results.push(await gradient(dispersion, { seed, budget: 2000, engine: "replay", estimator: "pathwise" }));
    for (const pick of [({ objective }) => objective, ({ gradient }) => gradient.x]) {
      const covered = results.map(pick).filter(({ interval: [low, high] }) => low <= 1 && 1 <= high);
      expect(covered.length).toBeGreaterThanOrEqual(180);
      expect(covered.length).toBeLessThanOrEqual(198);
    }
  });

  test.each([1e-9, 1e9])("does not depend on the unit, %d", async (unit) => {
    const scaled = { x: { start: unit, min: unit / 2, max: 2 * unit } };
    const result = await gradient({ ...dispersion, parameters: scaled }, { budget: 2e4 });
    expect(result.gradient.x.value).toBeCloseTo((await gradient(dispersion, { budget: 2e4 })).gradient.x.value, 6);
  });

  test("is never asked for outside the bounds", async () => {
    const objective = (mean, p) => (p.x > 2 ? Number.NaN : mean * p.x ** 2);
    const result = await gradient({ parameters: { x }, simulate: () => 3, objective }, { set: { x: 2 }, budget: 100 });
    expect(result.gradient.x.value).toBeCloseTo(12, 7);
  });
});

describe("stopping", () => {
  test("a budget alone is spent", async () => {
    expect(await evaluate(newsvendor, { budget: 12_345 })).toMatchObject({ work: 12_345, stopped: "budget" });
  });

  test("a precision ends the run once it is met", async () => {
    const { objective, stopped } = await evaluate(newsvendor, { precision: 0.02 });
    expect(stopped).toBe("precision");
    expect((1.96 * objective.stderr) / objective.value).toBeLessThan(0.02);
    expectAgreement(objective, 5 - 10 + 40 * Math.exp(-0.5));
  });

  test("a precision waits for a rare event while an estimate has shown no variance", async () => {
    const simulate = (p, random) => p.x + 1e6 * Math.max(0, random.normal(0, 1) - 4 * p.x);
    const result = await gradient({ parameters: { x }, simulate });
    expectAgreement(result.gradient.x, 1 - 4e6 * 3.167124e-5, 25);
  });

  test("an abort gives the result so far", async () => {
    const abort = new AbortController();
    const onProgress = ({ work }) => work > 5e4 && abort.abort();
    const result = await gradient(newsvendor, { budget: 1e12, signal: abort.signal, onProgress });
    expect(result.stopped).toBe("interrupted");
    expectAgreement(result.gradient.stock, 1 - 4 * Math.exp(-0.5), 0.05);
  });

  test("an abort before the start gives an unknown result, with a warning", async () => {
    const result = await gradient(newsvendor, { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ stopped: "interrupted", work: 1, objective: { stderr: Infinity } });
    expect(codesOf(result)).toEqual(["too-short"]);
  });
});

describe("a doubtful estimate is marked", () => {
  test("an event that never happened", async () => {
    const result = await evaluate(
      { parameters: {}, simulate: (_, random) => Number(random.uniform() < 1e-19) },
      { budget: 1e4 },
    );
    expect(codesOf(result)).toEqual(["never-seen"]);
  });

  test("a parameter that moved nothing", async () => {
    const result = await gradient(
      { parameters: { x, y: x }, simulate: (p, random) => random.normal(p.x, 1) },
      { budget: 1e3 },
    );
    expect(result.warnings).toEqual([{ code: "no-effect", message: expect.stringMatching(/moved with y in/) }]);
  });

  test("an infinite variance", async () => {
    const model = { parameters: {}, simulate: (_, random) => random.uniform() ** (-1 / 1.5) };
    expect(codesOf(await evaluate(model, { budget: 3e5 }))).toContain("heavy-tail");
  });
});

test("the errors of correlated inputs are carried into the interval, and told apart", async () => {
  const model = {
    parameters: { a: { value: 2, stderr: 0.3 }, b: { value: 5, stderr: 0.1 } },
    covariance: { a: { b: 0.015 } },
    simulate: (p, random) => random.normal(p.a + 2 * p.b, 1),
  };
  const { objective, errorSources, work } = await evaluate(model, { budget: 2e4 });
  const { simulation, inputs } = errorSources.objective;
  expect(inputs.a ** 2 + inputs.b ** 2).toBeCloseTo(0.09 + 4 * 0.01 + 4 * 0.015, 9);
  expect(Math.hypot(simulation, inputs.a, inputs.b)).toBeCloseTo(objective.stderr, 9);
  expect(work).toBeLessThanOrEqual(2e4);
});

describe.each(["compiled", "replay"])("a model that fails on the %s engine", (engine) => {
  const failure = async (fields) => {
    const error = await failureOf(gradient({ parameters: { x }, ...fields }, { engine, budget: 2e4 }));
    expect(error).toBeInstanceOf(MonroError);
    return `${error.code}: ${error.message}`;
  };

  test("by throwing now and then is named by line and parameters", async () => {
    const simulate = (p, random) => {
      if (random.uniform() < 0.001) throw new RangeError("too long");
      return p.x;
    };
    expect(await failure({ simulate })).toMatch(
      /^run: simulate threw RangeError: too long \(at .*results\.test\.ts:\d+, with x = [\d.]+\)/,
    );
  });

  test.each([
    [(p, random) => Math.log(random.normal(p.x, 0.4)), /^run: simulate returned NaN.*x = \d/],
    [(p) => p.x / 0, /^run: simulate returned Infinity/],
    [
      (p, random) => random.exponential(random.normal(p.x, 0.4)),
      /^run: random\.exponential.*results\.test\.ts:\d+, with x = \d/,
    ],
    [(p) => p.x > 0, /^input: .*returned true/],
    [(p) => ({ cost: p.x }), /^input: .*needs an objective/],
    [(p, random) => (random.uniform() < 0.999 ? p.x : undefined), /^input: simulate returned undefined/],
  ])("by a bad result or draw says what it was (%#)", async (simulate, message) => {
    expect(await failure({ simulate })).toMatch(message);
  });

  test("by changing its fields says so", async () => {
    const simulate = (p, random) => (random.uniform() < 0.99 ? { cost: p.x } : { cost: p.x, late: 1 });
    expect(await failure({ simulate, objective: (mean) => mean.cost })).toMatch(
      /\{ cost \} at first and .*\{ cost, late \}/,
    );
  });

  test("by an objective that is no number says where", async () => {
    const fields = { simulate: (p) => ({ cost: p.x }), objective: (mean) => mean.cost / mean.tme };
    expect(await failure(fields)).toMatch(/^run: The objective is NaN at mean\.cost = [\d.]+, x = 1/);
  });
});

test.each([
  [{ budget: 0 }, /budget must be a whole number above 0/],
  [{ budget: 3 }, /too small to use/],
  [{ budgte: 100 }, /Did you mean "budget"/],
  [{ estimator: "pathwize" }, /Did you mean "pathwise"/],
  [{ estimator: "spsa", estimatorOptions: { step: -1 } }, /"step".*positive/],
])("the option %j is refused before any run", async (options, message) => {
  const model = { parameters: { x }, simulate: () => expect.unreachable() };
  expect(await failureOf(gradient(model, options))).toMatchObject({
    code: "input",
    message: expect.stringMatching(message),
  });
});
