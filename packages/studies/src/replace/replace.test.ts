import { FAMILIES } from "@monro/data";
import { laws } from "@monro/simulation";
import { describe, expect, test } from "vitest";
import { codesOf } from "../../../../test/support/agreement.ts";
import { rowsOf } from "../../../../test/support/tables.ts";
import { bestAge, costRate } from "./renewal.ts";
import { replace } from "./replace.ts";

const COSTS = { plannedCost: 1, failureCost: 5 };

/** Rows at evenly spaced quantiles of a law, censored at `end`. */
function rowsFrom(family, args, size, end = Infinity) {
  const lives = Array.from({ length: size }, (_, rank) => laws[family].quantile((rank + 0.5) / size, args));
  return lives.map((life) => `${Math.min(life, end)},${Number(life < end)}`);
}
const tableFrom = (...law) => rowsOf(["time,event", ...rowsFrom(...law)].join(" "));

/** The cost rate by the midpoint rule. */
function summedRate(survival, age, planned, failure) {
  let service = 0;
  for (let step = 0.5; step < 4000; step++) service += (survival((age * step) / 4000) * age) / 4000;
  return (failure - (failure - planned) * survival(age)) / service;
}

test.each(["weibull", "gamma", "lognormal"])(
  "the %s cost formula agrees with a sum, and is least at the best age",
  (family) => {
    const law = FAMILIES[family].lawAt([1, 1.2]);
    const rateAt = (age) => summedRate((t) => Math.exp(law.logSurvival(Math.log(t))), age, 1, 5);
    const age = bestAge(law, { planned: 1, failure: 5 });
    expect(costRate(law, { planned: 1, failure: 5 }, age)).toBeCloseTo(rateAt(age), 7);
    expect(Math.min(rateAt(0.999 * age), rateAt(1.001 * age))).toBeGreaterThan(rateAt(age));
  },
);

test.each([
  [1, 5],
  [1e-9, 5],
  [1e9, 1e5],
])("the tuned age is the best one, with times × %d and failures at %d", async (unit, failureCost) => {
  const { optimum, objective, fit } = await replace(tableFrom("weibull", [3, unit], 100), {
    plannedCost: 1,
    failureCost,
  });
  const { shape, scale } = fit.families.weibull.parameters;
  const rateAt = (age) => summedRate((t) => Math.exp(-((t / scale.value) ** shape.value)), age, 1, failureCost);
  expect(objective.value / rateAt(optimum.age.value)).toBeCloseTo(1, 6);
  for (const factor of [0.998, 1.002])
    expect(rateAt(factor * optimum.age.value)).toBeGreaterThan(rateAt(optimum.age.value));
});

test("four times the data halve the error of the age", async () => {
  const [few, many] = await Promise.all([100, 400].map((size) => replace(tableFrom("weibull", [3, 1], size), COSTS)));
  expect(few.optimum.age.stderr / many.optimum.age.stderr).toBeCloseTo(2, 1);
});

describe("verdicts", () => {
  test.each([
    ["falling hazard", [0.6, 1], 200, {}, "run-to-failure"],
    ["constant hazard", [1, 1], 200, {}, "not-enough-evidence"],
    ["few lifetimes", [1.4, 1], 8, {}, "not-enough-evidence"],
    ["cheap failures", [3, 1], 200, { failureCost: 1 }, "run-to-failure"],
    ["wear that does not pay", [1.2, 1], 2000, { failureCost: 1.3 }, "run-to-failure"],
    ["the exponential law", [3, 1], 200, { family: "exponential" }, "run-to-failure"],
  ])("%s", async (_case, args, size, options, verdict) => {
    const result = await replace(tableFrom("weibull", args, size), { ...COSTS, ...options });
    expect(result).toMatchObject({
      verdict,
      optimum: { age: null },
      objective: result.runToFailure,
      saving: { value: 0 },
      overdue: 0,
    });
  });
});

test("a law that fits better and decides otherwise is warned of", async () => {
  const result = await replace(tableFrom("lognormal", [0, 0.8], 600), COSTS);
  expect(result.verdict).toBe("replace");
  expect(codesOf(result)).toEqual(expect.arrayContaining(["better-family", "family-changes-decision"]));
});

test("an age beyond the data is warned of, and sound data draw no warning", async () => {
  expect(codesOf(await replace(tableFrom("weibull", [3, 1], 2000, 0.4), COSTS))).toContain("age-beyond-data");
  expect(codesOf(await replace(tableFrom("weibull", [3, 1], 200), COSTS))).toEqual([]);
});

test("each type gets its own verdict and its own count of overdue units", async () => {
  const typed = (type, rows) => rows.map((row) => `${type},${row}`);
  const rows = [
    ...typed("worn", rowsFrom("weibull", [3, 1], 100, 1)),
    "worn,0.1,0",
    ...typed("random", rowsFrom("weibull", [0.5, 1], 100)),
    "new,1,0",
  ];
  const { groups } = await replace(rowsOf(["type,time,event", ...rows].join(" ")), { ...COSTS, by: "type" });
  expect(groups).toMatchObject({
    worn: { verdict: "replace", overdue: Math.round(100 / Math.E) },
    random: { verdict: "run-to-failure" },
    new: { verdict: "not-enough-evidence" },
  });
});

describe("a group", () => {
  const group = (options) =>
    replace(tableFrom("weibull", [3, 1], 200), { ...COSTS, groupSize: 4, budget: 200_000, ...options });

  test("gains nothing where a visit is free", async () => {
    const { eachAlone, objective, optimum } = await group({ visitCost: 0 });
    expect([eachAlone.gain.value, objective, optimum.opportunityAge]).toEqual([0, eachAlone.objective, eachAlone.age]);
  });

  test("is one unit with four times the hazard where only the visit costs anything", async () => {
    const { objective, optimum, fit, work } = await group({ visitCost: 1 });
    expect(work).toBeLessThanOrEqual(200_000);
    const { shape, scale } = fit.families.weibull.parameters;
    const weakest = FAMILIES.weibull.lawAt([Math.log(scale.value) - Math.log(4) / shape.value, Math.log(shape.value)]);
    const age = bestAge(weakest, { planned: 1, failure: 5 });
    expect(objective.value / costRate(weakest, { planned: 1, failure: 5 }, age)).toBeCloseTo(1, 2);
    expect(optimum.age.value / age).toBeCloseTo(1, 1);
  });

  test("is renewed at each failure where only the visit costs anything, though a lone unit runs to failure", async () => {
    const { verdict, saving, fit } = await group({ plannedCost: 1, failureCost: 1, visitCost: 1, budget: 50_000 });
    // The first of four lives is 4^(1/shape) times shorter than one, and brings one visit in place of four.
    const exact = 1 - 4 ** (1 / fit.families.weibull.parameters.shape.value) / 4;
    expect(verdict).toBe("replace");
    expect(Math.abs(saving.value - exact)).toBeLessThan(0.015);
  });
});

test("an aborted signal ends the run with a result", async () => {
  const options = { ...COSTS, groupSize: 3, visitCost: 0.5, signal: AbortSignal.abort() };
  expect((await replace(tableFrom("weibull", [3, 1], 50), options)).stopped).toBe("interrupted");
});

test.each([
  [{ plannedCost: 1 }, /--failure-cost is missing/],
  [{ ...COSTS, plannedCost: 0 }, /--planned-cost must be a number above 0/],
  [{ ...COSTS, groupSize: 3 }, /go together/],
  [{ ...COSTS, groupSize: 3, visitCost: 0.5, budget: 100 }, /budget of 100 is too small/],
  [{ ...COSTS, groupSize: 2.5, visitCost: 0.5 }, /--group-size must be a whole number/],
  [{ ...COSTS, groupSize: 3, visitCost: 2 }, /--visit-cost must be from 0 to 1/],
])("%j is refused before the file is read", async (options, message) => {
  await expect(replace("missing.csv", options)).rejects.toThrow(message);
});
