// tune beside the best of SimOpt's solvers, Optuna's TPE and CMA-ES, at SimOpt's budgets.
// Flags: --seeds N, --only PATTERN.
import { evaluate } from "monro";
import { caseModel } from "./driver/cases.ts";
import * as models from "./driver/simopt-models.ts";
import { average, chosen, type Point, pointOf, seedsOf, trials } from "./driver/trials.ts";
import { printTable, printTarget } from "./support/report.ts";

interface Problem {
  readonly name: string;
  readonly model: object;
  readonly budget: number;
  /** The mean gap of the best peer: SimOpt's best solver in the runs stored in its repository, unless another is named. */
  readonly rival: number;
  readonly rivalName?: string;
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
  {
    name: "AMBULANCE-1",
    model: await caseModel("simopt/ambulance.mjs"),
    budget: 1e3,
    rival: 0.106,
    best: { places: [15.74, 11.19, 15.18, 17.13] },
    replications: 500,
  },
  {
    name: "CHESS-1",
    model: await caseModel("simopt/chess.mjs"),
    budget: 1e3,
    rival: 0.66,
    best: { window: 133.8 },
    replications: 300,
  },
  {
    name: "DYNAMNEWS-1",
    model: await caseModel("simopt/dynamnews.mjs"),
    budget: 1e3,
    rival: 7.77,
    best: { stock: new Array(10).fill(2 + 1e-9) },
    replications: 2,
  },
  {
    name: "HOTEL-1",
    model: await caseModel("simopt/hotel.mjs"),
    budget: 100,
    rival: 8690,
    rivalName: "Optuna",
    best: { limits: new Array(56).fill(100) },
    replications: 200,
  },
  {
    name: "IRONORE-1",
    model: await caseModel("simopt/ironore1.mjs"),
    budget: 1e3,
    rival: 2220,
    rivalName: "Optuna",
    best: { startPrice: 98.5, fullPile: 7000, stopPrice: 98.5, sellPrice: 100 },
    replications: 2000,
  },
  {
    name: "RMITD-1",
    model: await caseModel("simopt/rmitd.mjs"),
    budget: 1e4,
    rival: 205,
    rivalName: "Optuna",
    best: { seats: 76, heldForSecond: 70, heldForThird: 17 },
    replications: 200_000,
  },
  {
    name: "TABLEALLOCATION-1",
    model: await caseModel("simopt/tableallocation.mjs"),
    budget: 1e3,
    rival: 10.5,
    best: { tables: [5, 5, 3, 4] },
    replications: 3000,
  },
];

async function measure({ name, model, budget, rival, rivalName, best, replications }: Problem, seeds: number) {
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
    "best peer": rivalName ?? "SimOpt",
    "its gap": rival,
    ratio: average(gaps) / rival,
    "feasible %": feasible.length > 0 ? 100 * average(feasible) : undefined,
  };
}

const seeds = seedsOf(100);
const rows: Awaited<ReturnType<typeof measure>>[] = [];
for (const problem of chosen(problems)) rows.push(await measure(problem, seeds));

printTable(`The distance from the best known objective, over ${seeds} seeds`, rows);
printTarget("the greatest ratio to the best peer", Math.max(...rows.map(({ ratio }) => ratio)), { atMost: 1 });
// A gap within the judge's noise may be 0 or less, and would carry the whole mean, so none counts as under a hundredth.
const logRatios = rows.map(({ ratio }) => Math.log(Math.max(ratio, 0.01)));
printTarget("the geometric mean of the ratios", Math.exp(average(logRatios)), { atMost: 0.1 });
for (const row of rows)
  if (row["feasible %"] !== undefined) printTarget(`${row.problem}, feasible %`, row["feasible %"], { atLeast: 95 });
