// How near tune comes to the least mean squared error that theory allows, in any units.
// Flags: --seeds N, --only PATTERN.
import { overFloor, problemsWithFloor } from "./driver/known-optima.ts";
import { average, chosen, seedsOf, trials } from "./driver/trials.ts";
import { printTable, printTarget } from "./support/report.ts";

const budget = 1e6;
const seeds = seedsOf(200);
const scalings = {
  "as stated": [1, 1],
  "parameter × 1e6": [1e6, 1],
  "parameter × 1e-6": [1e-6, 1],
  "objective × 1e6": [1, 1e6],
  "objective × 1e-6": [1, 1e-6],
} as const;

const rows: { problem: string; ratios: Record<string, number> }[] = [];
for (const problem of chosen(problemsWithFloor)) {
  const ratios: Record<string, number> = {};
  for (const [label, [unit, money]] of Object.entries(scalings))
    ratios[label] = overFloor(await trials(problem.rescaled(unit, money), seeds, { budget }), problem, unit);
  rows.push({ problem: problem.name, ratios });
}

printTable(
  `n × MSE ÷ floor at n = 10^6, over ${seeds} seeds`,
  rows.map(({ problem, ratios }) => ({ problem, ...ratios })),
);
printTarget("the greatest ratio", Math.max(...rows.flatMap(({ ratios }) => Object.values(ratios))), { atMost: 1.5 });
console.log(
  `The average as stated is ${average(rows.map(({ ratios }) => ratios["as stated"]!)).toFixed(2)}; the aim is 1.1.`,
);
