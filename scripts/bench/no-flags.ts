// How near tune comes to the best cost of four replacement and inventory problems, with no option at all.
// Flags: --seeds N, --only PATTERN.
import { evaluate } from "monro";
import { ageReplacement, blockReplacement, groupReplacement, inventory } from "monro/models";
import { average, chosen, pointOf, seedsOf, trials } from "./driver/trials.ts";
import { printTable, printTarget } from "./support/report.ts";

/** The group's best point is from a long simulation on a grid; the others are exact. */
const problems = [
  { name: "age replacement", model: ageReplacement, best: { age: 0.510655224 } },
  { name: "block replacement", model: blockReplacement, best: { interval: 0.507722641 } },
  { name: "group replacement", model: groupReplacement, best: { age: 0.583, opportunityAge: 0.246 } },
  { name: "(s, S) inventory", model: inventory, best: { s: 12.039728, S: 32.039728 } },
];

/** With common numbers, which no run has used, so that the difference between two points is sharp. */
async function costAt(model: object, set: Record<string, unknown>): Promise<number> {
  return (await evaluate(model, { set, seed: 0, budget: 2e7 })).objective.value;
}

const seeds = seedsOf(10);
const rows = [];
for (const { name, model, best } of chosen(problems)) {
  const least = await costAt(model, best);
  const results = await trials(model, seeds, {});
  const excesses: number[] = [];
  for (const result of results) excesses.push(100 * ((await costAt(model, pointOf(result))) / least - 1));
  rows.push({
    problem: name,
    estimator: [...new Set(results.map(({ estimator }) => estimator))].join(", "),
    "mean work": average(results.map(({ work }) => work)),
    "mean excess %": average(excesses),
    "worst excess %": Math.max(...excesses),
  });
}

printTable(`The cost above the best, over ${seeds} seeds`, rows);
printTarget("the worst excess in percent", Math.max(...rows.map((row) => row["worst excess %"])), { atMost: 0.1 });
