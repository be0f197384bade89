import { tune } from "monro";
import { mm1, newsvendor } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

const modelOf = (parameters, simulate, more = {}) => ({ parameters, simulate, ...more });
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
const unknown = { stderr: Infinity };

test.each([
  ["falls without limit", {}, (p, random) => p.x * random.normal(1, 1)],
  ["nears a limit that it never reaches", { min: 0.1 }, (p, random) => random.exponential(1 / p.x)],
])("an objective that %s is unbounded", async (_, bounds, simulate) => {
  const result = await tune(modelOf({ x: { start: 3, ...bounds } }, simulate), { budget: 3000 });
  expect(messageOf(result, "unbounded")).toContain("x");
  expect(result.optimum.x).toMatchObject(unknown);
});

test("a flat valley leaves its parameters unknown, but not the objective", async () => {
  const model = modelOf({ x: { start: 3 }, y: { start: 1 } }, (p, random) => (p.x + p.y - random.normal(1, 1)) ** 2);
  const result = await tune(model, { budget: 1e4 });
  expect(messageOf(result, "flat")).toContain("x, y");
  expect(result.optimum).toMatchObject({ x: unknown, y: unknown });
  expectAgreement(result.objective, 1, 0.05);
});

test("with no budget given, a curvature too faint for an interval gets more than the default", async () => {
  const model = modelOf({ x: { start: 3 }, y: { start: 1 } }, (p, random) => (p.x + p.y - random.normal(1, 1)) ** 2);
  expect((await tune(model)).work).toBeGreaterThan(1e6);
});

test("a parameter without effect is named, and does not harm the others", async () => {
  const model = modelOf(
    { x: { start: 3 }, idle: { start: 1, min: 0, max: 5 } },
    (p, random) => (p.x - random.normal(1, 1)) ** 2,
  );
  const result = await tune(model, { budget: 1e4 });
  expect(result.warnings).toEqual([{ code: "no-effect", message: expect.stringContaining("idle") }]);
  expect(result.optimum.idle.interval).toEqual([0, 5]);
  expectAgreement(result.optimum.x, 1, 0.02);
});

test("a run that ends in the search says so, and claims nothing", async () => {
  const result = await tune(newsvendor, { budget: 40 });
  expect(codesOf(result)).toContain("too-short");
  expect(result.optimum.stock.interval).toEqual([0, 50]);
});

test("a precision that the budget cannot buy", async () => {
  const result = await tune(newsvendor, { budget: 5000, precision: 1e-4 });
  expect([result.stopped, ...codesOf(result)]).toEqual(["budget", "precision-not-reached"]);
  expect(result.warnings[0].message).toContain("narrow the intervals");
});

test("narrow intervals around an answer that stays in doubt", async () => {
  // At its upper bound the number is exactly on the constraint's limit, which no budget can settle.
  const model = {
    parameters: { n: { start: 200, min: 190, max: 200, integer: true } },
    simulate: (p, random) => random.normal(200, 1) - p.n,
    objective: (_, p) => p.n,
    constraints: (short) => ({ short }),
  };
  const { warnings } = await tune(model, { budget: 5e4, precision: 0.01 });
  expect(warnings.find(({ code }) => code === "precision-not-reached").message).toContain("have the precision");
});

test.each([
  ["never varies", (n, working) => n + (working === 0 ? 1e9 : 0), undefined, "the same every time"],
  [
    "is always 0 beside one that varies",
    (_, working) => ({ down: working === 0 ? 1 : 0, working }),
    (mean, p) => p.n + 1e9 * mean.down,
    '"down" came out as 0',
  ],
])("a result that %s at the answer, though the model draws", async (_, resultOf, objective, words) => {
  // All units fail together with the chance 0.1ⁿ, which no run of this length sees at the n that it ends on.
  const simulate = (p, random) => {
    let working = 0;
    for (let unit = 0; unit < p.n; unit++) working += random.bernoulli(0.9) ? 1 : 0;
    return resultOf(p.n, working);
  };
  const parameters = { n: { start: 8, min: 7, max: 10, integer: true } };
  const { warnings } = await tune({ parameters, simulate, objective }, { budget: 5000 });
  expect(warnings.find(({ code }) => code === "never-seen").message).toContain(words);
});

test("no rare event is feared in a model that never draws", async () => {
  const model = modelOf({ x: { start: 1, min: 0, max: 8 } }, (p) => (p.x - 2) ** 2);
  expect(codesOf(await tune(model, { budget: 2e4 }))).not.toContain("never-seen");
});

test("a constraint that moves in stairs is measured at the answer, and not carried there by slopes", async () => {
  const model = {
    parameters: { x: { start: 20, min: 0, max: 60 } },
    simulate: (p, random) => (random.exponential(10) > Math.floor(p.x) ? 1 : 0),
    objective: (_, p) => p.x,
    constraints: (late) => ({ late: late - 0.0863 }),
  };
  for (const seed of [1, 2, 3]) {
    const { values, constraints } = await tune(model, { budget: 2e5, seed });
    expectAgreement(constraints.late, Math.exp(-Math.floor(values.x) / 10) - 0.0863, 0.01);
  }
});

test("a gradient with infinite variance", async () => {
  const model = modelOf({ x: { start: 5 } }, (p, random) => p.x * p.x - 2 * p.x * random.uniform() ** (-1 / 1.3));
  expect(codesOf(await tune(model, { budget: 4e4 }))).toContain("heavy-tail");
});

test("a queue that is unstable within all its bounds gives no confident number", async () => {
  const model = { ...mm1, parameters: { ...mm1.parameters, service: { start: 1.5, min: 1.2, max: 2 } } };
  const result = await tune(model, { budget: 1e5 });
  expect(messageOf(result, "unstable")).toContain("service = 1.2");
  expect(result.objective).toMatchObject(unknown);
});

test("a constraint on a mean that cannot be met gives the nearest miss", async () => {
  const model = modelOf({ x: { start: 1, min: 0, max: 2 } }, (p, random) => (random.exponential(1) > p.x ? 1 : 0), {
    objective: (_, p) => p.x,
    constraints: (late) => ({ late: late - 0.05 }),
  });
  const result = await tune(model, { budget: 2e4 });
  expect(messageOf(result, "infeasible")).toContain('"late"');
  expectAgreement(result.constraints.late, Math.exp(-2) - 0.05, 0.02);
});

test("two integers that tie are both in the interval", async () => {
  const model = modelOf(
    { k: { start: 0, min: 0, max: 20, integer: true } },
    (p, random) => (p.k - 6.5) ** 2 + random.normal(0, 1),
  );
  const result = await tune(model, { budget: 5000 });
  expect(result.optimum.k.interval).toEqual([6, 7]);
  expect(codesOf(result)).toEqual(["integer-in-doubt"]);
});

test("starts that end at different optima give the best, and a warning", async () => {
  const wells = modelOf(
    { x: { start: 1.5, min: -3, max: 3 } },
    (p, random) => (p.x ** 2 - 1) ** 2 + p.x * random.normal(0.3, 1),
  );
  const result = await tune(wells, { budget: 2e4, starts: 4 });
  // The least root of 4x³ − 4x + 0.3.
  expectAgreement(result.optimum.x, -1.035579);
  expect(codesOf(result)).toEqual(["several-optima"]);
  expect(result.starts).toHaveLength(4);
});

test("starts that agree give no warning, and leave the work to one", async () => {
  const result = await tune(newsvendor, { budget: 1e5, starts: 3 });
  expect(result.warnings).toEqual([]);
  expectAgreement(result.optimum.stock, 10 * Math.log(4), 0.085);
});

test("a gain that is too small shows in the interval", async () => {
  const result = await tune(newsvendor, { budget: 1e4, gain: 0.05 });
  expect(result.optimum.stock.value).toBeLessThan(7);
  expect(result.optimum.stock.interval[1]).toBeGreaterThan(10 * Math.log(4));
  expect(codesOf(result)).toContain("poor-gain");
});

test("a run that is interrupted at once gives its start", async () => {
  const result = await tune(newsvendor, { signal: AbortSignal.abort() });
  expect(result).toMatchObject({ stopped: "interrupted", optimum: { stock: { value: 5 } }, objective: unknown });
  expect(codesOf(result)).toContain("too-short");
});

const whole = modelOf({ k: { start: 1, integer: true } }, (p) => p.k ** 2);

test.each([
  [newsvendor, { gain: -1 }, "gain must be a positive number"],
  [newsvendor, { starts: 1.5 }, "starts must be a whole number"],
  [newsvendor, { gain: 1, starts: 2 }, "one start"],
  [newsvendor, { start: 2 }, 'Did you mean "starts"'],
  [newsvendor, { fix: { stock: 3 } }, "no free parameter"],
  [whole, { gain: 1 }, "integer k"],
  [{ ...newsvendor, constraints: (cost) => ({ cost: cost - 20 }) }, { gain: 1 }, "constraint on means"],
  [{ ...newsvendor, constraints: (_, p) => ({ large: 60 - p.stock }) }, {}, 'meet "large"'],
])("bad input is refused with its cause", async (model, options, words) => {
  expect(await failureOf(tune(model, options))).toMatchObject({
    code: "input",
    message: expect.stringContaining(words),
  });
});

describe("a rare and costly outcome, which moves the optimum from 2 to 4", () => {
  const withChance = (chance) => ({
    parameters: { x: { start: 1, min: 0, max: 20 } },
    simulate: (p, random) =>
      1 + (p.x - random.normal(2, 0.2)) ** 2 + (random.bernoulli(chance) ? (p.x - 6) ** 2 / chance : 0),
  });

  test.each([1e-4, 1e-7])("is run on purpose at a chance of %s", async (chance) => {
    const result = await tune(withChance(chance), { budget: 5000 });
    expectAgreement(result.optimum.x, 4, 0.02);
    expect(codesOf(result)).not.toContain("rare-outcome");
  });
});
