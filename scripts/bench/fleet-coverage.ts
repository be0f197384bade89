// Do the intervals of B10 lives, reliabilities and forecasts hold the truth 95 times in 100, on generated tables?
import { fit, readLifetimes, replace } from "monro";
import { nextFailure, simulateFleet } from "./data/fleets.ts";
import { uniformsNamed } from "./data/uniforms.ts";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const TABLES = Number(process.env.TABLES ?? 300);
const LAW = { shape: 2.5, scale: 10 };
const [AT, PERIODS, PERIOD] = [6, 3, 4];
/** Futures that are averaged for the true mean of a forecast. */
const FUTURES = 200;
// The forecast is for whatever age is advised, so a small budget will do.
const COSTS = { plannedCost: 1, failureCost: 3, budget: 200 };

const b10 = LAW.scale * (-Math.log(0.9)) ** (1 / LAW.shape);
const reliability = Math.exp(-((AT / LAW.scale) ** LAW.shape));

const rows = [];
for (const units of [30, 200]) {
  const covered = new Map<string, number>();
  const count = (name: string, hit: number): unknown => covered.set(name, (covered.get(name) ?? 0) + hit);
  for (let table = 0; table < TABLES; table++) {
    const uniform = uniformsNamed(`fleet ${units} ${table}`);
    const lives = Array.from({ length: units }, () => [nextFailure(LAW, 0, uniform), 18 * uniform()] as const);
    const lines = lives.map(([life, watched]) => `${Math.min(life, watched)},${Number(life < watched)}\n`);
    const lifetimes = await readLifetimes(new Blob(["age,failed\n", ...lines]));
    for (const family of ["weibull", undefined]) {
      const fitted = await fit(lifetimes, { family, at: AT });
      count(`B10, ${family ?? "family chosen"}`, holds(fitted.percentiles.B10, b10));
      count(`reliability, ${family ?? "family chosen"}`, holds(fitted.reliability[AT], reliability));
    }

    const { optimum, forecast, forecastTotal } = await replace(lifetimes, {
      ...COSTS,
      forecast: PERIODS,
      period: PERIOD,
    });
    const ages = lives.flatMap(([life, watched]) => (life < watched ? [] : [watched]));
    const policy = { ...LAW, age: optimum.age?.value ?? Infinity };
    const futures = Array.from({ length: FUTURES }, () => simulateFleet(ages, policy, PERIODS, PERIOD, uniform));
    const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b);
    for (const { failures, replacements } of futures) {
      count("failures in period 1", holds(forecast![0]!.failures, failures[0]!) / FUTURES);
      count("failures in all", holds(forecastTotal!.failures, sum(failures)) / FUTURES);
      count("replacements in all", holds(forecastTotal!.replacements, sum(replacements)) / FUTURES);
      count(
        "spend in all",
        holds(forecastTotal!.spend, COSTS.failureCost * sum(failures) + sum(replacements)) / FUTURES,
      );
    }
    count(
      "mean failures in all",
      holds(forecastTotal!.expected.failures, sum(futures.map(({ failures }) => sum(failures))) / FUTURES),
    );
  }
  rows.push(...Array.from(covered, ([estimate, hits]) => ({ estimate, units, "covered %": (100 * hits) / TABLES })));
}

printTable(`Coverage of 95% intervals on ${TABLES} tables, with about half of the units still running`, rows);
const shares = rows.map((row) => row["covered %"]);
printTarget("least coverage, %", Math.min(...shares), { atLeast: 92 });
printTarget("greatest coverage, %", Math.max(...shares), { atMost: 98 });
