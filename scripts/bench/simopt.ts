// tune beside the best of SimOpt's solvers, at SimOpt's budgets. Flags: --seeds N, --only PATTERN.
import { evaluate } from "monro";
import * as models from "./driver/simopt-models.ts";
import { average, chosen, type Point, pointOf, seedsOf, trials } from "./driver/trials.ts";
import { printTable, printTarget } from "./support/report.ts";

interface Problem {
  readonly name: string;
  readonly model: object;
  readonly budget: number;
  /** The mean gap of SimOpt's best solver on this problem, in the runs stored in its repository. */
  readonly rival: number;
  /** The best known point, and so many replications to compare an answer with it by common numbers. */
  readonly best: Point;
  readonly replications: number;
}

const problems: readonly Problem[] = [
  { name: "MM1-1", model: models.serviceRate, budget: 1e3, rival: 0.0011, best: { rate: 2.8293 }, replications: 2e3 },
  {
    name: "SSCONT-1",
    model: models.reordering,
    budget: 1e3,
    rival: 7.9,
    best: { reorderPoint: 600, gap: 110 },
    replications: 400,
  },
  {
    name: "SAN-1",
    model: models.activityNetwork,
    budget: 1e4,
    rival: 0.115,
    best: { means: [1.03, 1.92, 1.73, 1.14, 2.06, 1.55, 1.32, 1.51, 1.58, 1.57, 1.22, 1.51, 1.28] },
    replications: 1e4,
  },
  {
    name: "NETWORK-1",
    model: models.routing,
    budget: 1e3,
    rival: 14.5,
    best: { shares: [0, 0.3, 0.198, 0.14, 0.104, 0.079, 0.062, 0.049, 0.038, 0.03] },
    replications: 30,
  },
  {
    name: "CNTNEWS-1",
    model: models.burrNewsvendor,
    budget: 1e3,
    rival: 0.0141,
    best: { order: 0.18779 },
    replications: 2e4,
  },
  {
    name: "FACSIZE-1",
    model: models.facilitySizes,
    budget: 1e4,
    rival: 81,
    best: { sizes: [191.4, 190.8, 194.9] },
    replications: 1e5,
  },
];

async function measure({ name, model, budget, rival, best, replications }: Problem, seeds: number) {
  const results = await trials(model, seeds, { budget });
  const gaps: number[] = [];
  const feasible: number[] = [];
  for (const result of results) {
    // Each answer is judged on numbers of its own, which no run has used, so that the judging averages out.
    const judge = (set: Point) => evaluate(model, { set, seed: -result.seed, budget: replications });
    const least = (await judge(best)).objective.value;
    const { objective, constraints } = await judge(pointOf(result));
    gaps.push((objective.value - least) * (result.goal === "maximize" ? -1 : 1));
    feasible.push(...Object.values(constraints).map(({ value }) => Number(value <= 0)));
  }
  return {
    problem: name,
    budget,
    estimator: [...new Set(results.map(({ estimator }) => estimator))].join(", "),
    "mean gap": average(gaps),

    "SimOpt's best": rival,
    ratio: average(gaps) / rival,
    "feasible %": feasible.length > 0 ? 100 * average(feasible) : undefined,
  };
}

const seeds = seedsOf(100);
const rows: Awaited<ReturnType<typeof measure>>[] = [];
for (const problem of chosen(problems)) rows.push(await measure(problem, seeds));

printTable(`The distance from the best known objective, over ${seeds} seeds`, rows);
printTarget("the greatest ratio to SimOpt's best", Math.max(...rows.map(({ ratio }) => ratio)), { atMost: 1 });
printTarget("problems with more than half its gap", rows.filter(({ ratio }) => ratio > 0.5).length, { atMost: 1 });
for (const row of rows)
  if (row["feasible %"] !== undefined) printTarget(`${row.problem}, feasible %`, row["feasible %"], { atLeast: 85 });
