// The peak memory of a whole process, for a run and for one ten times as long.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { cases, runMonro } from "./peers/cases.ts";
import { processPerCustomer } from "./peers/process-models.ts";
import { printTable, printTarget } from "./support/report.ts";

const trials = [
  [cases.mm1, "pathwise", 1e7],
  [cases.tandem64, "pathwise", 1e6],
  [cases.priority, "pathwise", 2e6],
  // A customer is two timed events, so the longer run has 100 million. Both budgets get a pilot of the same size.
  [
    { title: "A process for each customer", model: processPerCustomer, set: { stretch: 10 }, units: 1 },
    "pathwise",
    5e5,
  ],
] as const;

/** Runs this file again, for one trial. */
function peakMegabytes(trial: number, steps: number): number {
  const args = [...process.execArgv, fileURLToPath(import.meta.url), String(trial), String(steps)];
  return Number(execFileSync(process.execPath, args, { encoding: "utf8" })) / 1024;
}

const [trial, steps] = process.argv.slice(2).map(Number);
if (trial !== undefined) {
  const [subject, estimator] = trials[trial]!;
  await runMonro(subject, steps!, estimator);
  console.log(String(process.resourceUsage().maxRSS));
} else {
  const rows = trials.map(([{ title }, estimator, steps], i) => {
    const [short, long] = [peakMegabytes(i, steps), peakMegabytes(i, 10 * steps)];
    return { model: title, estimator, steps, MB: short, "MB for ten times the steps": long, ratio: long / short };
  });
  printTable("Peak resident memory", rows);
  for (const { model, estimator, ratio } of rows)
    printTarget(`${model}, ${estimator}, growth`, ratio, { atMost: 1.15 });
}
