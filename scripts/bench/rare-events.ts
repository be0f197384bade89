// Events of a chance near 1e-6 that make up most of a mean: how close `evaluate` comes with 100,000 calls.
import { parseArgs } from "node:util";
import { evaluate, type Model } from "monro";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "20" }, only: { type: "string", default: "" } },
});
const SEEDS = Number(values.seeds);
const file = new URL("../../test/cases/tails/rare-models.mjs", import.meta.url);
const cases: Record<string, { mean: number; model: Model }> = (await import(file.href)).default;

const rows = [];
for (const [event, { mean, model }] of Object.entries(cases).filter(([event]) => event.match(values.only))) {
  let [covered, close, squares, warned] = [0, 0, 0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { objective, warnings } = await evaluate(model, { budget: 1e5, seed, threads: 1 });
    const error = Math.abs(objective.value / mean - 1);
    // Some are exact but for rounding, which their intervals do not count.
    covered += error < 1e-9 ? 1 : holds(objective, mean);
    close += Number(error <= 0.01);
    squares += error ** 2;
    warned += Number(warnings.length > 0);
  }
  rows.push({ event, "error, % (rms)": 100 * Math.sqrt(squares / SEEDS), "within 1%": close, covered, warned });
}
printTable(`The mean after 100,000 calls, over ${SEEDS} seeds`, rows);
for (const row of rows) printTarget(`${row.event}, % within 1%`, (100 * row["within 1%"]) / SEEDS, { atLeast: 90 });
