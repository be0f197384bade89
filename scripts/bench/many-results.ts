// How the time of `tune` grows with the number of results and of constraints.
import { type Model, tune } from "monro";
import { printTable, printTarget } from "./support/report.ts";
import { secondsOf } from "./support/timing.ts";

const x = { start: 1, min: 0, max: 10 };
const indices = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

const MODELS: Record<string, (count: number) => Model> = {
  "results that are only reported": (count) => ({
    parameters: { x, weights: indices(count) },
    simulate(p, random) {
      const demand = random.normal(3, 1);
      return { cost: (p.x - demand) ** 2, others: p.weights.map((weight: number) => demand * weight + p.x) };
    },
    objective: (mean) => mean.cost,
  }),
  "an objective of ratios of them all": (count) => ({
    parameters: { x, weights: indices(count / 2) },
    simulate(p, random) {
      const [demand, time] = [random.normal(3, 1), random.uniform(1, 2)];
      return p.weights.map((weight: number) => ({ cost: weight * (p.x - demand) ** 2, time: time + weight }));
    },
    objective: (mean) =>
      mean.reduce((sum: number, own: { cost: number; time: number }) => sum + own.cost / own.time, 0),
  }),
  "a constraint on each result": (count) => ({
    parameters: { x, levels: indices(count).map((at) => 2 + at / count) },
    simulate: (p, random) => p.levels.map((level: number) => random.normal(level, 1) - p.x),
    objective: (_, p) => p.x,
    constraints: (mean) => mean,
  }),
};

const rows = [];
for (const [name, modelOf] of Object.entries(MODELS)) {
  const seconds: Record<string, number> = {};
  for (const count of [20, 20, 100, 400])
    seconds[count] = await secondsOf(() => tune(modelOf(count), { budget: 2e4, threads: 1 }), "cpu");
  rows.push({ model: name, ...seconds, growth: seconds[400]! / seconds[100]! });
}
printTable("CPU seconds for a budget of 20,000, by the number of results; `growth` is from 100 to 400", rows);
for (const { model, growth } of rows) printTarget(`${model}, growth`, growth, { atMost: 5 });

const shops: Model = {
  parameters: { stock: { start: new Array(50).fill(2), min: 0, max: 20 } },
  simulate: (p, random) => p.stock.map((stock: number) => Math.max(0, random.exponential(1) - stock)),
  objective: (_, p) => p.stock.reduce((sum: number, stock: number) => sum + stock, 0),
  constraints: (mean) => mean.map((short: number) => short - 0.2),
};
printTarget(
  "50 parameters with 50 constraints, CPU seconds",
  await secondsOf(() => tune(shops, { budget: 2e4, threads: 1 }), "cpu"),
  { atMost: 10 },
);
