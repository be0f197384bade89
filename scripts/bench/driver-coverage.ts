// How often tune's 95% intervals hold the true optimum: on a long run, on a short one, and when a precision stops it.
// The long runs also give driver-efficiency's ratio for the problems as stated.
// Flags: --seeds N, --only PATTERN.

import type { TuneResult } from "monro";
import { type KnownProblem, knownProblems, overFloor, type ProblemWithFloor } from "./driver/known-optima.ts";
import { average, chosen, coordinatesOf, pointOf, seedsOf, trials } from "./driver/trials.ts";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const warned = ({ warnings }: TuneResult) => warnings.some(({ code }) => code === "too-short" || code === "unstable");

function covered(result: TuneResult, { optimum }: KnownProblem): number {
  return average(optimum.map((truth, i) => holds(coordinatesOf(result)[i]!, truth)));
}

async function measure(problem: KnownProblem) {
  const seeds = seedsOf(problem.seeds ?? 1000);
  const percent = (results: TuneResult[], score: (result: TuneResult) => number) => 100 * average(results.map(score));
  const long = await trials(problem.model, seeds, { budget: 1e6 });
  const short = await trials(problem.model, seeds, { budget: 2e4 });
  const asked = await trials(problem.model, seeds, { precision: 0.05, budget: 2e6 });
  const stopped = asked.filter((result) => result.stopped === "precision");
  return {
    problem: problem.name,
    seeds,
    "10^6": percent(long, (result) => covered(result, problem)),
    "10^6, objective": percent(long, (result) =>
      holds(result.objective, problem.objectiveAt?.(pointOf(result)) ?? problem.objective),
    ),
    "n × MSE ÷ floor": "floor" in problem ? overFloor(long, problem as ProblemWithFloor, 1) : undefined,
    "2·10^4": percent(short, (result) => covered(result, problem)),
    "2·10^4, or warned": percent(short, (result) => (warned(result) ? 1 : covered(result, problem))),
    "stopped by precision": stopped.length,
    "precision 0.05": stopped.length > 0 ? percent(stopped, (result) => covered(result, problem)) : undefined,
  };
}

const rows: Awaited<ReturnType<typeof measure>>[] = [];
for (const problem of chosen(knownProblems)) {
  rows.push(await measure(problem));
  console.error(JSON.stringify(rows.at(-1)));
}

printTable("Coverage in percent, averaged over the optimum's continuous coordinates, by budget", rows);
for (const row of rows) printTarget(`${row.problem} at 10^6`, row["10^6"], { atLeast: 93, atMost: 97 });
printTarget("the least at 2·10^4, unless warned", Math.min(...rows.map((row) => row["2·10^4, or warned"])), {
  atLeast: 90,
});
printTarget("the least when stopped by precision", Math.min(...rows.flatMap((row) => row["precision 0.05"] ?? [])), {
  atLeast: 92,
});
