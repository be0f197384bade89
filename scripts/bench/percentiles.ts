// How often the 95% intervals hold the truth where a percentile or a tail mean is the objective, or a constraint.
import { parseArgs } from "node:util";
import { type Estimate, gradient, type Model, pooled, type ResultLaw, tune, type Warning } from "monro";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "400" }, only: { type: "string", default: "" } },
});
const SEEDS = Number(values.seeds);
const parameters = { s: { start: 0.4, min: 0.05, max: 0.8 } };

/** Each result is exponential. In M/M/1 with the mean service s its mean is s / (1 − s), and in the others too. */
const sojourn: Model = {
  parameters,
  initial: () => ({ wait: 0 }),
  step(state, p, random) {
    const time = state.wait + random.exponential(p.s);
    state.wait = Math.max(0, time - random.exponential(1));
    return time;
  },
};
const loss: Model = { parameters, simulate: (p, random) => random.exponential(p.s / (1 - p.s)) };
const orders: Model = {
  parameters,
  simulate(p, random) {
    const sizes = [];
    for (let left = random.poisson(4); left > 0; left--) sizes.push(random.exponential(p.s / (1 - p.s)));
    return pooled(sizes);
  },
};

const p95 = { ask: (law: ResultLaw) => law.quantile(0.95), times: Math.log(20) };
const p99 = { ask: (law: ResultLaw) => law.quantile(0.99), times: Math.log(100) };
const tailMean = { ask: (law: ResultLaw) => law.tailMean(0.95), times: Math.log(20) + 1 };

/** `times` is the statistic of an exponential law of mean 1. The budgets are near the least that `tune` finds long enough. */
const CASES = [
  { name: "tail mean", model: loss, ...tailMean, budget: 4e4 },
  { name: "pooled p95", model: orders, ...p95, budget: 1e4 },
  { name: "M/M/1, p95", model: sojourn, ...p95, budget: 1.5e5 },
  { name: "M/M/1, p99", model: sojourn, ...p99, budget: 2.5e5 },
];

/** A run's warnings, with its slope or optimum and its value, each beside the truth. */
type Outcome = [warnings: readonly Warning[], first: [Estimate, number], value: [Estimate, number]];

const rows: Record<string, string | number | undefined>[] = [];

async function measure(name: string, role: string, run: (seed: number) => Promise<Outcome>): Promise<void> {
  if (!`${name} ${role}`.match(values.only)) return;
  const results: Outcome[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) results.push(await run(seed));
  const percent = (counts: (outcome: Outcome) => unknown): number => (100 * results.filter(counts).length) / SEEDS;
  const row = {
    statistic: name,
    role,
    "slope or optimum, %": percent(([, first]) => holds(...first)),
    "half-width": results.map(([, [first]]) => 1.96 * first.stderr).sort((a, b) => a - b)[SEEDS >> 1],
    "value, %": percent(([, , value]) => holds(...value)),
    "too short, %": percent(([warnings]) => warnings.some(({ code }) => code === "too-short")),
  };
  rows.push(row);
  for (const column of ["slope or optimum, %", "value, %"] as const)
    printTarget(`${name}, ${role}, ${column}`, row[column], { atLeast: 92, atMost: 98 });
}

for (const { name, model, ask, times, budget } of CASES) {
  // Both problems have their optimum at s = 0.5, where the statistic equals `times`.
  const asObjective: Model = { ...model, objective: (_, p, law) => ask(law) + times / p.s };
  const asConstraint: Model = {
    ...model,
    objective: (_, p) => 1 / p.s,
    constraints: (_, __, law) => ({ limit: ask(law) - times }),
  };
  const roles: Record<string, (seed: number) => Promise<Outcome>> = {
    "tuned as objective": async (seed) => {
      const { optimum, objective, warnings } = await tune(asObjective, { budget, seed, threads: 1 });
      return [warnings, [optimum.s as Estimate, 0.5], [objective, 3 * times]];
    },
    "tuned as constraint": async (seed) => {
      // Over replications, the search for a constraint's edge starts with larger batches.
      const options = { budget: model.step ? budget : 3 * budget, seed, threads: 1 };
      const { optimum, constraints, warnings } = await tune(asConstraint, options);
      const s = optimum.s as Estimate;
      return [warnings, [s, 0.5], [constraints.limit!, times * (s.value / (1 - s.value) - 1)]];
    },
    "gradient at the optimum": async (seed) => {
      const result = await gradient(asObjective, { set: { s: 0.5 }, budget: budget / 2, seed, threads: 1 });
      return [result.warnings, [result.gradient.s as Estimate, 0], [result.objective, 3 * times]];
    },
  };
  for (const [role, run] of Object.entries(roles)) await measure(name, role, run);
}

/** In whole days, the share above 5 is exp(−5 / mean). The constraint is kept as that share. */
const delivery: Model = {
  parameters: { mean: { start: 1, min: 0.2, max: 5 } },
  simulate: (p, random) => Math.ceil(random.exponential(p.mean)),
  objective: (_, p) => 1 / p.mean,
  constraints: (_, __, law) => ({ limit: p95.ask(law) - 5 }),
};
await measure("whole days, p95", "tuned as constraint", async (seed) => {
  const { optimum, constraints, warnings } = await tune(delivery, { budget: 2e5, seed, threads: 1 });
  const mean = optimum.mean as Estimate;
  return [warnings, [mean, 5 / p95.times], [constraints.limit!, Math.exp(-5 / mean.value) - 0.05]];
});
printTable(`Coverage over ${SEEDS} seeds`, rows);
