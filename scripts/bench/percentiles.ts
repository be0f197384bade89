// How often the 95% intervals hold the truth where a percentile or a tail mean is the objective, or a constraint.
import { parseArgs } from "node:util";
import { type Estimate, gradient, type Model, pooled, type ResultLaw, tune } from "monro";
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

/** `times` is the statistic of an exponential law of mean 1. */
const CASES = [
  { name: "M/M/1, p95", model: sojourn, ask: (law: ResultLaw) => law.quantile(0.95), times: Math.log(20), budget: 3e5 },
  {
    name: "M/M/1, p99",
    model: sojourn,
    ask: (law: ResultLaw) => law.quantile(0.99),
    times: Math.log(100),
    budget: 6e5,
  },
  { name: "tail mean", model: loss, ask: (law: ResultLaw) => law.tailMean(0.95), times: Math.log(20) + 1, budget: 1e5 },
  { name: "pooled p95", model: orders, ask: (law: ResultLaw) => law.quantile(0.95), times: Math.log(20), budget: 3e4 },
];

const rows = [];
for (const { name, model, ask, times, budget } of CASES) {
  // Both problems have their optimum at s = 0.5, where the statistic equals `times`.
  const asObjective: Model = { ...model, objective: (_, p, law) => ask(law) + times / p.s };
  const asConstraint: Model = {
    ...model,
    objective: (_, p) => 1 / p.s,
    constraints: (_, __, law) => ({ limit: ask(law) - times }),
  };
  const roles: Record<string, (seed: number) => Promise<[Estimate, number][]>> = {
    "gradient at the optimum": async (seed) => {
      const result = await gradient(asObjective, { set: { s: 0.5 }, budget: budget / 2, seed, threads: 1 });
      return [
        [result.gradient.s as Estimate, 0],
        [result.objective, 3 * times],
      ];
    },
    "tuned as objective": async (seed) => {
      const result = await tune(asObjective, { budget, seed, threads: 1 });
      return [
        [result.optimum.s as Estimate, 0.5],
        [result.objective, 3 * times],
      ];
    },
    "tuned as constraint": async (seed) => {
      const result = await tune(asConstraint, { budget, seed, threads: 1 });
      const s = result.optimum.s as Estimate;
      return [
        [s, 0.5],
        [result.constraints.limit!, times * (s.value / (1 - s.value) - 1)],
      ];
    },
  };
  for (const [role, run] of Object.entries(roles).filter(([role]) => `${name} ${role}`.match(values.only))) {
    const results: [Estimate, number][][] = [];
    for (let seed = 1; seed <= SEEDS; seed++) results.push(await run(seed));
    const covered = (at: number): number => (100 * results.filter((pairs) => holds(...pairs[at]!)).length) / SEEDS;
    const halfWidth = results.map(([first]) => 1.96 * first![0].stderr).sort((a, b) => a - b)[SEEDS >> 1];
    rows.push({
      statistic: name,
      role,
      "slope or optimum, %": covered(0),
      "half-width": halfWidth,
      "value, %": covered(1),
    });
  }
}
printTable(`Coverage over ${SEEDS} seeds`, rows);
for (const row of rows) {
  for (const column of ["slope or optimum, %", "value, %"] as const)
    printTarget(`${row.statistic}, ${row.role}, ${column}`, row[column], { atLeast: 92, atMost: 98 });
}
