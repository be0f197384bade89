// Do the intervals of replace and capacity hold the truth 95 times in 100, on generated tables and logs?

import { capacity, readLog, replace } from "monro";
import { uniformsNamed } from "./data/uniforms.ts";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const TABLES = 500;
const LOGS = 300;
const [SHAPE, SCALE] = [2.5, 1000];
const COSTS = { plannedCost: 1, failureCost: 5 };

/** The best age and its cost under the true law, by summing the survival curve. */
function trueOptimum(): { age: number; cost: number } {
  const step = SCALE / 1e6;
  const survival = (age: number): number => Math.exp(-((age / SCALE) ** SHAPE));
  let best = { age: 0, cost: Infinity };
  for (let age = step, service = 0; age < SCALE; age += step) {
    service += step * survival(age - step / 2);
    const cost = (COSTS.failureCost - (COSTS.failureCost - COSTS.plannedCost) * survival(age)) / service;
    if (cost < best.cost) best = { age, cost };
  }
  return best;
}

/** 200 lifetimes, each censored by a time of the same law, which comes first in half of them. */
function lifetimes(table: number): Blob {
  const uniform = uniformsNamed(`table ${table}`);
  const draw = (): number => SCALE * (-Math.log(uniform())) ** (1 / SHAPE);
  const rows = Array.from({ length: 200 }, () => {
    const [life, watched] = [draw(), draw()];
    return `${Math.min(life, watched)},${Number(life < watched)}\n`;
  });
  return new Blob(["time,event\n", ...rows]);
}

/** 5,000 jobs with Poisson arrivals and exponential durations, both of mean 1. */
function jobs(log: number): Blob {
  const uniform = uniformsNamed(`log ${log}`);
  let time = 0;
  const rows = Array.from({ length: 5000 }, () => {
    time -= Math.log(uniform());
    return `${time},${-Math.log(uniform())}\n`;
  });
  return new Blob([`arrival,duration\n${rows.join("")}`]);
}

const truth = trueOptimum();
const covered = { age: 0, cost: 0 };
for (let table = 0; table < TABLES; table++) {
  const { optimum, objective } = await replace(lifetimes(table), { ...COSTS, seed: table });
  covered.age += holds(optimum.age, truth.age);
  covered.cost += holds(objective, truth.cost);
}

// The time in an M/M/1 system at speed s is exponential with mean 1 / (s − 1).
const questions = [
  { name: "speed at price 4", options: { speedPrice: 4 }, speed: 1.5, covered: 0 },
  { name: "speed for mean=1", options: { target: "mean=1" }, speed: 2, covered: 0 },
  { name: "speed for p95=3", options: { target: "p95=3" }, speed: 1 + Math.log(20) / 3, covered: 0 },
];
for (let index = 0; index < LOGS; index++) {
  const log = await readLog(jobs(index));
  for (const question of questions) {
    question.covered += holds((await capacity(log, { servers: 1, ...question.options })).optimum.speed, question.speed);
  }
}

printTable("Coverage of 95% intervals from data", [
  { estimate: "replace: age", files: TABLES, "covered %": (100 * covered.age) / TABLES },
  { estimate: "replace: cost", files: TABLES, "covered %": (100 * covered.cost) / TABLES },
  ...questions.map(({ name, covered }) => ({
    estimate: `capacity: ${name}`,
    files: LOGS,
    "covered %": (100 * covered) / LOGS,
  })),
]);
printTarget("coverage of the replacement age, %", (100 * covered.age) / TABLES, { atLeast: 92, atMost: 98 });
