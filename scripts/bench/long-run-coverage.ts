// How often the 95% interval for the gradient of M/M/1 holds the truth, for each long-run estimator.
import { parseArgs } from "node:util";
import { gradient } from "monro";
import { mm1 } from "monro/models";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({ options: { seeds: { type: "string", default: "400" } } });
const SEEDS = Number(values.seeds);
const BUDGETS = [
  { load: 0.5, budget: 2e5 },
  { load: 0.9, budget: 5e6 },
];

async function coverageOf(estimator: string, load: number, budget: number) {
  const truth = 1 / (1 - load) ** 2 - 1 / load ** 2;
  let [covered, errors, halfWidths] = [0, 0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { value, interval } = (await gradient(mm1, { estimator, set: { service: load }, budget, seed })).gradient
      .service;
    if (interval[0] <= truth && truth <= interval[1]) covered++;
    errors += value - truth;
    halfWidths += (interval[1] - interval[0]) / 2;
  }
  return {
    estimator,
    load,
    budget,
    truth,
    "mean error": errors / SEEDS,
    "mean half-width": halfWidths / SEEDS,
    "covered, %": (100 * covered) / SEEDS,
  };
}

const rows = [];
for (const { load, budget } of BUDGETS) {
  for (const estimator of ["pathwise", "regenerative", "lag-window"])
    rows.push(await coverageOf(estimator, load, budget));
}
printTable(`Coverage of the gradient of mm1 over ${SEEDS} seeds`, rows);
for (const row of rows)
  printTarget(`${row.estimator} at load ${row.load}, % covered`, row["covered, %"], { atLeast: 92, atMost: 98 });
