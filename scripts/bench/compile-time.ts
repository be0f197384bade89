// How the time to read and compile a model grows with its length, and what it is for the examples with processes.
import { evaluate, gradient } from "monro";
import clinic from "../../examples/clinic.ts";
import productionLine from "../../examples/production-line.ts";
import webService from "../../examples/web-service.ts";
import { processPerCustomer } from "./peers/process-models.ts";
import { printTable, printTarget } from "./support/report.ts";
import { secondsOf } from "./support/timing.ts";

/** Each takes five lines. */
const stages = {
  "arithmetic and kinks": (i: number) => `
    const work${i} = random.exponential(p.x) * ${1 + (i % 7)};
    let wait${i} = level - work${i};
    if (wait${i} < 0) wait${i} = 0;
    level = 0.5 * wait${i} + Math.sqrt(1 + work${i});
    cost += p.y * wait${i};`,
  "loops, records and a list": (i: number) => `
    const job${i} = { size: random.exponential(p.x), stage: ${i} };
    if (random.bernoulli(0.5)) jobs.push(job${i});
    while (jobs.length > 2) cost += jobs.shift().size * p.y;
    for (const job of jobs) job.size *= 0.9;
    level += job${i}.size;`,
};

function modelOf(stage: (i: number) => string, lines: number): object {
  const body = Array.from({ length: lines / 5 }, (_, i) => stage(i)).join("");
  const simulate = new Function(
    "p",
    "random",
    `let cost = 0, level = 0; const jobs = []; ${body} return cost + level;`,
  );
  return { parameters: { x: { start: 1, min: 0.1 }, y: { start: 1, min: 0.1 } }, simulate };
}

const withProcesses = [];
for (const [name, model] of Object.entries<object>({ processPerCustomer, webService, productionLine, clinic })) {
  const budget = "step" in model ? 400 : 10;
  withProcesses.push({ model: name, seconds: await secondsOf(() => evaluate(model, { budget, threads: 1 }), "cpu") });
}
printTable("CPU time of a short run of `evaluate`. The first also warms the compiler up.", withProcesses);

const lengths = [40, 400, 4000];
const rows: Record<string, string | number | undefined>[] = [];
for (const [name, stage] of Object.entries(stages)) {
  for (const lines of lengths) {
    let compiler: string | undefined;
    const seconds = await secondsOf(async () => {
      ({ compiler } = await gradient(modelOf(stage, lines), { estimator: "pathwise", budget: 200, threads: 1 }));
    }, "cpu");
    rows.push({ model: name, lines, compiler, seconds });
  }
}
printTable("CPU time of a short run of `gradient`, nearly all of which is compiling", rows);
for (const [i, row] of rows.entries()) {
  if (row.lines !== lengths.at(-1)) continue;
  const growth = Number(row.seconds) / Number(rows[i - 1]!.seconds);
  printTarget(`${row.model}, the time for ten times the lines`, growth, { atMost: 15 });
}
