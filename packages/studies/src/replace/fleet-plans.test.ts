import { FAMILIES, uniformsOf } from "@monro/data";
import { describe, expect, test } from "vitest";
import { nextFailure, simulateFleet } from "../../../../scripts/bench/data/fleets.ts";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { fit } from "../fit/fit.ts";
import { renewedFleet, repairedFleet } from "./fleet-events.ts";
import { bestAge, costRate } from "./renewal.ts";
import { replace } from "./replace.ts";

const SEED = 1;
const base = new URL("../../../../test/cases/tables/base.csv", import.meta.url);
const weibull = (shape, scale) => FAMILIES.weibull.lawAt([Math.log(scale), Math.log(shape)]);

test("percentiles and reliabilities are those of the fitted law, with intervals that agree with each other", async () => {
  const { families, percentiles } = await fit(base, { family: "weibull", percentile: [10, 50] });
  const { shape, scale } = families.weibull.parameters;
  expect(percentiles.B50.value / (scale.value * Math.LN2 ** (1 / shape.value))).toBeCloseTo(1, 7);
  const [low, high] = percentiles.B10.interval;
  const { reliability } = await fit(base, { family: "weibull", at: [percentiles.B10.value, low, high] });
  expect(reliability[percentiles.B10.value].value).toBeCloseTo(0.9, 7);
  expect(reliability[low].interval[0]).toBeLessThan(reliability[low].value);
  expect(reliability[high].interval[1]).toBeCloseTo(0.9, 1);
});

test("with a known shape, the scale has its closed form, even from one failure", async () => {
  const { families, ranking } = await fit(rowsOf("time,event,entry 4,0,1 6,1,0"), { shape: 3 });
  const { shape, scale } = families.weibull.parameters;
  const exact = Math.cbrt(4 ** 3 - 1 + 6 ** 3);
  expect([ranking, shape.value, shape.stderr, scale.value, scale.stderr]).toEqual([
    ["weibull"],
    ...[3, 0, exact, exact / 3].map((x) => expect.closeTo(x, 4)),
  ]);
});

// The optima are SciPy's: `quad` for the present values, and `minimize_scalar` over the age.
test.each([
  [2.5, { failure: 5 }, 5.224372, 0.297616611],
  [30, { failure: 5 }, 8.624839, 0.084421934],
  [2.5, { failure: 0.4, isRepaired: true }, 14.228921, 0.089729743],
])("the discounted optimum for shape %d and %j", (shape, terms, age, cost) => {
  const costs = { planned: 1, discount: 0.08, ...terms };
  expect([bestAge(weibull(shape, 10), costs), costRate(weibull(shape, 10), costs, age)]).toEqual([
    expect.closeTo(age, 5),
    expect.closeTo(cost, 7),
  ]);
});

test("a rate of discount is for a year, whatever the unit of time", async () => {
  const rows = [2, 3, 4, 5, 6, 7, 9];
  const [years, months] = await Promise.all(
    [
      ["years", 1],
      ["months", 12],
    ].map(([header, factor]) =>
      replace(rowsOf([header, ...rows.map((age) => age * factor)].join(" ")), {
        plannedCost: 1,
        failureCost: 5,
        discountRate: 0.2,
      }),
    ),
  );
  expect(months.optimum.age.value / years.optimum.age.value).toBeCloseTo(12, 4);
});

test("minimal repair fits the power law to repeated failures, and replaces at the age of its formula", async () => {
  const [uniform, assets, end] = [uniformsOf(SEED, 0), 20, 25];
  const failures = Array.from({ length: assets }, (_, asset) => {
    const ages = [];
    const after = (age) => nextFailure({ shape: 2.5, scale: 10 }, age, uniform);
    for (let age = after(0); age < end; age = after(age)) ages.push([asset, age]);
    return ages;
  }).flat();
  const rows = [
    ...failures.map(([asset, age]) => `m${asset},${age},1`),
    ...Array.from({ length: assets }, (_, asset) => `m${asset},${end},0`),
  ];
  const file = fileOf(["machine,age,failed", ...rows].join("\n"));
  const result = await replace(file, { plannedCost: 1, repairCost: 0.4, assetColumn: "machine" });
  const shape = failures.length / failures.reduce((sum, [, age]) => sum + Math.log(end / age), 0);
  const scale = end * (assets / failures.length) ** (1 / shape);
  const age = scale * (1 / (0.4 * (shape - 1))) ** (1 / shape);
  expect([result.optimum.age.value, result.objective.value]).toEqual(
    [age, shape / (shape - 1) / age].map((x) => expect.closeTo(x, 4)),
  );
  expect([result.overdue, result.overdueUnits[0].age]).toEqual([assets, expect.closeTo(end, 9)]);
  expect(codesOf(await fit(file, { assetColumn: "machine" }))).toContain("repair-not-renewal");
});

describe("a forecast has the mean and the variance of a simulated fleet", () => {
  const [ages, periods, period, futures] = [[0, 1.3, 4.5, 9], 3, 5, 20_000];

  test.each([
    ["replaced at an age", { age: 5.3 }],
    ["run to failure", { age: Infinity }],
    ["repaired", { age: 6.3, isRepaired: true }],
  ])("%s", (_name, terms) => {
    const windows = [0, 1, 2].map((index) => [300 * index, 300 * (index + 1)]);
    const outlook = {
      cohorts: ages.map((age) => ({ age, units: 1 })),
      policyAge: terms.age,
      step: period / 300,
      windows: [...windows, [0, 900]],
    };
    const fleet = (terms.isRepaired ? repairedFleet : renewedFleet)(weibull(2.5, 8), outlook);
    const uniform = uniformsOf(SEED, 1);
    const spends = Array.from({ length: futures }, () => {
      const { failures, replacements } = simulateFleet(
        ages,
        { shape: 2.5, scale: 8, ...terms },
        periods,
        period,
        uniform,
      );
      const each = failures.map((count, index) => 3 * count + replacements[index]);
      return [...each, each.reduce((a, b) => a + b)];
    });
    const [means, variances] = [fleet.means([3, 1]), fleet.variances([3, 1])];
    means.forEach((mean, window) => {
      const stderr = Math.sqrt(variances[window] / futures);
      expect(Math.abs(spends.reduce((sum, spend) => sum + spend[window], 0) / futures - mean)).toBeLessThan(4 * stderr);
      expect(stderr).toBeLessThan(0.01 * mean);
      expect(
        spends.reduce((sum, spend) => sum + (spend[window] - mean) ** 2, 0) / futures / variances[window],
      ).toBeCloseTo(1, 1);
    });
  });
});

test("a fleet's plan is in the table's units, names its overdue units, and settles at its yearly cost", async () => {
  const result = await replace(base, { plannedCost: 1, failureCost: 5, forecast: 4, budget: 2000 });
  const { fleet, forecast, forecastTotal, objective, overdueUnits } = result;
  expect(overdueUnits[0]).toEqual({ name: "P-17", line: 18, age: 7083, count: 1 });
  expect([fleet.units, fleet.span, forecast[1].from, fleet.cost.value]).toEqual([
    9,
    8766,
    8766,
    expect.closeTo(9 * 8766 * objective.value, 6),
  ]);
  expect(forecast[3].spend.value / fleet.cost.value).toBeCloseTo(1, 1);
  expect(forecastTotal.spend.value).toBeCloseTo(
    forecast.reduce((sum, { spend }) => sum + spend.value, 0),
    6,
  );
  expect(forecastTotal.failures.stderr).toBeGreaterThan(forecastTotal.expected.failures.stderr);
});

test.each([
  ["km,event 5,1 7,1 9,0", { forecast: 3 }, /needs --period/],
  ["km,event 5,1 7,1 9,0", { forecast: 3, period: "1y" }, /counts in km/],
  ["km,event 50000,1 70000,1 90000,0", { discountRate: 0.05 }, /discounted to nothing/],
  ["hours,event 5,1 7,1 9,0", { forecast: 3 }, /may span 600 lives/],
  ["hours,event 5,1 7,1 9,1", { forecast: 3 }, /has none/],
  ["hours,event 5,0 7,0", { shape: 2 }, /only bound the life/],
  ["hours 5", { discountRate: 8 }, /0\.08 for 8%/],
  ["hours 5", { shape: 2, family: "gamma" }, /Weibull/],
  ["hours 5", { repairCost: 1, groupSize: 2, visitCost: 0 }, /replaced alone/],
])("%s with %j is refused", async (lines, options, message) => {
  await expect(replace(rowsOf(lines), { plannedCost: 1, failureCost: 5, ...options })).rejects.toThrow(message);
});
