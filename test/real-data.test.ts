import { readFileSync } from "node:fs";
import { join } from "node:path";
import { capacity, fit, readLifetimes, readLog, replace } from "monro";
import { describe, expect, test } from "vitest";
import { meets, sparePeriods } from "../scripts/bench/data/staffing-peers.ts";
import { needsShared } from "./support/needs.ts";

const folder = needsShared("data");
const expected = folder
  ? JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))
  : { lifetimes: {}, logs: {}, group: {} };

function expectWithin(share, found, wanted) {
  expect(Math.abs(found / wanted - 1), `${found} against ${wanted}`).toBeLessThan(share);
}

describe.skipIf(!folder)("public data sets give their reference answers", () => {
  test.each(Object.values(expected.lifetimes))("$file", async ({ file, columns, fits, replacement, ...facts }) => {
    const lifetimes = await readLifetimes(join(folder, file), columns.status === "c" ? { failed: 0 } : {});
    const { family, families, counts } = await fit(lifetimes);
    expect(family).toBe(facts.bestByAic);
    expect(counts).toEqual({
      units: facts.units,
      failures: facts.failures,
      censored: facts.censored,
      truncated: facts.truncated,
      longest: facts.longestObserved,
    });
    for (const [name, reference] of Object.entries(fits)) {
      for (const [parameter, { value }] of Object.entries(families[name].parameters))
        expectWithin(1e-5, value, reference[parameter]);
      expectWithin(1e-7, families[name].aic, reference.aic);
    }
    expectWithin(1e-4, families.weibull.covariance.shape.scale, fits.weibull.covariance);
    expectWithin(1e-4, families.weibull.parameters.shape.interval[0], fits.weibull.shapeCI95Log[0]);

    const result = await replace(lifetimes, { plannedCost: 1, failureCost: 5 });
    expect(result.verdict).toBe(replacement.verdict);
    expectWithin(1e-3, result.objective.value, replacement.costRate);
    expectWithin(1e-3, result.runToFailure.value, replacement.runToFailureRate);
    expect(result.saving.value).toBeCloseTo(replacement.saving, 4);
    if (replacement.age === null) return expect(result.optimum.age).toBeNull();
    expectWithin(5e-3, result.optimum.age.value, replacement.age);
    expectWithin(0.15, result.optimum.age.stderr, replacement.ageSE);
    for (const [other, { age, costRate }] of Object.entries(replacement.underOtherLaws)) {
      const { optimum, objective } = await replace(lifetimes, {
        plannedCost: 1,
        failureCost: 5,
        family: other,
        budget: 4000,
      });
      expectWithin(1e-3, objective.value, costRate);
      if (age === null) expect(optimum.age).toBeNull();
      else expectWithin(5e-3, optimum.age.value, age);
    }
  });

  test.each(Object.entries(expected.group))(
    "a group from %s",
    async (file, { units, visitCost, costRate, eachAloneRate }) => {
      const result = await replace(join(folder, file), {
        plannedCost: 1,
        failureCost: 5,
        groupSize: units,
        visitCost,
        budget: 1e6,
      });
      expectWithin(1e-3, result.objective.value, costRate);
      expectWithin(1e-3, result.eachAlone.objective.value, eachAloneRate);
    },
  );

  test.each(Object.values(expected.logs))(
    "$file",
    async ({ file, servers, price, optimum, mmc, atSpeed1, p95Target }) => {
      const log = await readLog(join(folder, file));
      const result = await capacity(log, { servers, speedPrice: price });
      expectWithin(1e-3, result.objective.value, optimum.cost);
      expectWithin(1e-6, result.today.p95, atSpeed1.p95);
      expectWithin(1e-6, result.textbook.choice, mmc.speed);
      expectWithin(1e-5, result.textbook.actual, mmc.trueCost);
      if (!p95Target) return;
      const least = await capacity(log, { servers, target: `p95=${p95Target.target}` });
      expectWithin(1e-6, least.optimum.speed.value, p95Target.leastSpeed);
      expectWithin(1e-6, least.textbook.choice, p95Target.mmc.speed);
    },
  );

  test.each([
    ["azure_llm_code.csv", "hour", 1, {}],
    ["azure_llm_conv.csv", "hour", 1, {}],
    ["eagle_jobs.csv", "hour", 600, {}],
    ["eagle_jobs.csv", "weekday-hour", 600, { sizeColumn: "nodes_req" }],
    ["ev_charging_sessions.csv", "weekday-hour", 300, {}],
  ])(
    "a schedule for %s by %s holds in a separate replay, with no server to spare",
    async (file, schedule, limit, options) => {
      const log = await readLog(join(folder, file), options);
      const size = log.unit === "min" ? 60 : 1;
      // 1 January 1970 was a Thursday.
      const first = (log.origin.value + 3 * 86_400) % (7 * 86_400);
      const jobs = [...log.arrivals].map((time, job) => ({
        arrival: first + size * time,
        duration: size * log.durations[job],
        size: log.sizes?.[job],
      }));
      const result = await capacity(log, { waitTarget: `p80=${limit}s`, schedule });
      const servers = result.schedule.map(({ servers }) => servers.value);
      expect([meets(jobs, servers, 0.8, limit), sparePeriods(jobs, servers, 0.8, limit)]).toEqual([true, []]);
    },
  );

  test("the files without answers are read as their notes describe them", async () => {
    await expect(fit(join(folder, "tires.csv"))).rejects.toThrow(/"Censoring" is ambiguous/);
    const tires = await fit(join(folder, "tires.csv"), { failed: 0 });
    expect(tires.source.columns).toContainEqual(expect.objectContaining({ role: "time", name: "Survival" }));
    const jobs = await readLog(join(folder, "eagle_jobs.csv"));
    expect([jobs.unit, ...jobs.source.columns.map(({ name }) => name)]).toEqual(["s", "submit_time", "run_time"]);
  });
});
