import { check, evaluate, gradient, pooled, trace, tune, whatif } from "monro";
import { ageReplacement } from "monro/models";
import { describe, expect, test } from "vitest";

const labels = {
  stock: { label: "Stock" },
  "north.short": { unit: "%" },
  "sold[1]": { label: "Sold in the south" },
  enough: { label: "Service" },
  objective: { unit: "$" },
};
const shop = {
  parameters: { stock: { start: 5, min: 0, max: 9 } },
  labels,
  simulate(p, random) {
    const demand = random.exponential(1);
    return { north: { short: Math.max(0, demand - p.stock) }, sold: [demand, 2 * demand] };
  },
  objective: (mean, p) => p.stock + 4 * mean.north.short,
  constraints: (mean) => ({ enough: mean.north.short - 1 }),
};

describe.each([
  ["tune", (model) => tune(model, { budget: 3000 })],
  ["evaluate", (model) => evaluate(model, { budget: 1000 })],
  ["gradient", (model) => gradient(model, { budget: 1000 })],
  ["check", (model) => check(model, { budget: 3000 })],
  ["whatif", (model) => whatif(model, { vary: "stock=1:3", points: 3, budget: 3000 })],
  ["trace", (model) => trace(model)],
])("%s", (_name, ask) => {
  test("carries the labels", async () => expect((await ask(shop)).labels).toEqual(labels));

  test("refuses a label that names nothing", () =>
    expect(ask({ ...shop, labels: { "north.shrot": {} } })).rejects.toThrow(/"north.shrot".*mean "north.short"\?/));
});

test.each([
  [{ stock: "Stock" }, /label of "stock" must be like/],
  [{ stock: { units: "kg" } }, /no field "units". Did you mean "unit"/],
  [{ stock: { unit: 1 } }, /unit of "stock" must be text/],
  [["Stock"], /"labels" must be like/],
])("labels %j are refused", (wrong, cause) => expect(evaluate({ ...shop, labels: wrong })).rejects.toThrow(cause));

test("a class may keep data of its own called labels or label", async () => {
  class Sorter {
    labels = ["cat", "dog"];
    label = "pets";
    simulate = () => 1;
  }
  expect(await evaluate(new Sorter(), { budget: 100 })).not.toHaveProperty("labels");
});

test("a constraint that is a plain limit is restated as a level, and no other is", async () => {
  const { requirements, mean } = await evaluate(
    {
      parameters: { limit: 4 },
      simulate: (_p, random) => ({
        served: +random.bernoulli(0.92),
        calls: 2,
        waits: [pooled([random.uniform(0, 2)])],
      }),
      objective: () => 0,
      constraints: (mean, p, law) => ({
        level: 0.8 - mean.served,
        scaled: [mean.waits[0] / p.limit - 1],
        ratio: 100 * (0.4 - mean.served / mean.calls),
        tail: law.waits[0].quantile(0.9) - 3,
        curved: mean.served ** 2 - 1,
        worst: Math.max(mean.served, mean.calls) - 3,
        sum: mean.served + mean.calls - 5,
      }),
    },
    { budget: 20_000 },
  );
  const near = (value, digits) => ({ value: expect.closeTo(value, digits) });
  expect(Object.keys(requirements)).toEqual(["level", "scaled[0]", "ratio", "tail"]);
  expect(requirements).toMatchObject({
    level: { result: "served", bound: "at least", limit: 0.8, level: near(mean.served.value, 9) },
    "scaled[0]": { result: "waits[0]", bound: "at most", limit: 4, level: near(mean.waits[0].value, 9) },
    ratio: { result: "served", per: "calls", bound: "at least", limit: 0.4, level: near(mean.served.value / 2, 9) },
    tail: { law: { method: "quantile", argument: 0.9 }, bound: "at most", limit: 3, level: near(1.8, 1) },
  });
  expect(requirements.level.level.interval).toEqual(mean.served.interval.map((end) => expect.closeTo(end, 5)));
});

test("tune says what happens at the start", async () => {
  const profit = { ...shop, goal: "maximize", objective: (mean, p) => -shop.objective(mean, p) };
  const { start } = await tune(profit, { budget: 20_000, set: { stock: 0.2 } });
  expect(start.values).toEqual({ stock: 0.2 });
  for (const [{ value, stderr }, exact] of [
    [start.objective, -0.2 - 4 * Math.exp(-0.2)],
    [start.requirements.enough.level, Math.exp(-0.2)],
  ]) {
    expect(Math.abs(value - exact)).toBeLessThan(4 * stderr);
    expect(stderr).toBeLessThan(0.15 * Math.abs(exact));
  }
});

test("a place in a built-in model is given without the path to it", async () => {
  expect((await gradient(ageReplacement, { budget: 2000 })).reason).toMatch(/\(monro's age-replacement\.ts:\d+\)/);
});
