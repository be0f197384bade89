import { readdirSync } from "node:fs";
import { capacity, fit, replace } from "monro";
import { expect, test } from "vitest";
import { codesOf } from "./support/agreement.ts";

const folder = new URL("cases/tables/", import.meta.url);
const COSTS = { plannedCost: 1, failureCost: 5 };
const AS_OF = { asOf: "2024-01-01" };
const P95 = { target: "p95=480s" };

/** Checks a Weibull fit against SciPy's, to the digits given. */
function expectLaw({ families }, shape, scale) {
  const { parameters } = families.weibull;
  expect(parameters.shape.value).toBeCloseTo(shape, 3);
  if (scale) expect(Number(parameters.scale.value.toPrecision(scale < 10 ? 3 : 4))).toBe(scale);
}

const fits =
  (shape, scale, counts = {}) =>
  async (file) => {
    const result = await fit(file);
    expectLaw(result, shape, scale);
    expect(result.counts).toMatchObject(counts);
  };

const needs =
  (servers, options = P95, log = {}) =>
  async (file) =>
    expect(await capacity(file, options)).toMatchObject({ servers, log });

/** The right outcome for each file. Each stands for a layout that was once misread or refused. */
const outcomes = {
  "base.csv": fits(2.435, 4996),
  "two-columns.csv": fits(2.435, 4996),
  "plus.csv": fits(2.435, 4996),
  "left-interval-right.csv": fits(0.731, undefined, { units: 100, failures: 13 }),
  "left-censored.csv": fits(1.833, 2422),
  "open-interval.csv": fits(1.739, 2461),
  "lifetable.csv": fits(3.386, 5.71),
  "doubled-tab.txt": fits(1.762, undefined, { units: 145 }),
  "total-row.xlsx": fits(2.516, undefined, { units: 24 }),
  "escaped.xlsx": fits(2.402),
  "utf16.xlsx": fits(2.402),
  "relative-target.xlsx": fits(2.402),
  "days-and-hours.xlsx": fits(2.402),
  async "workorders.csv"(file) {
    const { assets, meanTimeBetweenFailures } = (await fit(file)).repeats;
    expect([assets, Math.round(meanTimeBetweenFailures)]).toEqual([12, 361]);
  },
  async "by-mode.csv"(file) {
    for (const options of [{ by: "mode" }, { modeColumn: "mode" }]) {
      const { groups } = await fit(file, options);
      expect(Object.keys(groups)).toEqual(["bearing", "seal"]);
      expectLaw(groups.bearing, 2.293, 6585);
      expectLaw(groups.seal, 2.613, 6682);
    }
  },
  async "replaced.csv"(file) {
    const { overdue, overdueUnits } = await replace(file, COSTS);
    expect([overdue, overdueUnits.map(({ age }) => age)]).toEqual([4, [6152, 4168, 3606, 2549]]);
  },
  async "no-failures.csv"(file) {
    const { scale } = (await fit(file, { shape: 2 })).families.weibull.parameters;
    const bound = Math.sqrt((12 * 4000 ** 2 + 8 * 5200 ** 2) / Math.log(20));
    expect(scale.interval).toEqual([expect.closeTo(bound, 6), Infinity]);
  },
  async "filtered-rows.xlsx"(file) {
    expect((await fit(file)).warnings).toContainEqual({
      code: "hidden-rows",
      message: expect.stringMatching(/8 hidden/),
    });
  },
  async "hours-format.xlsx"(file) {
    const { optimum, unit } = await replace(file, COSTS);
    expect([optimum.age.value, unit]).toEqual([expect.closeTo(2463, -1), "h"]);
  },
  "uncomputed-formula.xlsx": (file) => expect(fit(file, AS_OF)).rejects.toThrow(/formula without its value.*B3/),
  "bad-checksum.xlsx": (file) => expect(fit(file)).rejects.toThrow(/damaged/),
  "merged-dates.xlsx": async (file) => expect((await fit(file, AS_OF)).counts.failures).toBe(60),
  async "merged-groups.xlsx"(file) {
    expect(Object.values((await fit(file, { by: "site" })).groups).map(({ counts }) => counts.units)).toEqual([12, 12]);
  },
  async "buckets.csv"(file) {
    const result = await capacity(file, { target: "p95=2s" });
    expect(result.servers).toBeGreaterThanOrEqual(10);
    expect(result.log.load).toBeCloseTo(9.2, 1);
    expect(codesOf(result)).toEqual(["log-of-totals", "least-answer"]);
  },
  "sacct-steps.txt": needs(4, P95, { jobs: 60 }),
  "sacct-cpus.txt": needs(36),
  "twodays.csv": needs(4),
  "end-and-duration.csv": needs(5),
  async "logged-at-end.csv"(file) {
    await needs(10, { target: "p95=125s", endColumn: "timestamp" })(file);
    expect(codesOf(await capacity(file, { target: "p95=125s" }))).toContain("arrivals-like-ends");
  },
  async "unanswered.csv"(file) {
    await expect(capacity(file, P95)).rejects.toThrow(/line 3.*--where/);
    await needs(1, { ...P95, where: "answered=Y" }, { jobs: 3 })(file);
  },
  async "jobs.swf"(file) {
    const options = { target: "p95=480", arrivalColumn: "2", durationColumn: "4" };
    await expect(capacity(file, options)).rejects.toThrow(/line 13, column "4".*--where/);
    const { log, warnings } = await capacity(file, { ...options, where: "4!=-1" });
    expect([log.jobs, warnings[0].message]).toEqual([39, expect.stringContaining('--size-column "5"')]);
  },
};

test.each(readdirSync(folder))("%s", (name) => outcomes[name](new URL(name, folder)));
