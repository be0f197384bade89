// tune on whole policies: against dynamic programming, beside Adam in JAX, against simple rules, and as they grow.
// Flags: --seeds N, --first SEED, --only PATTERN (of the parts: optimum, jax, rules, growth; or of one problem, as "optimum fleet").
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { evaluate, type TuneResult, tune } from "monro";
import { network, plant, shop } from "./policies/larger.ts";
import { LEAST_COST, lostSalesCost } from "./policies/lost-sales-cost.ts";
import { python } from "./support/python.ts";
import { figure, printSkipped, printTable, printTarget } from "./support/report.ts";
import { race, secondsOf } from "./support/timing.ts";

const flags = parseArgs({
  options: {
    seeds: { type: "string", default: "10" },
    first: { type: "string", default: "1" },
    only: { type: "string" },
  },
}).values;
const isWanted = (name: string): boolean => new RegExp(flags.only ?? "").test(name);
const pathOf = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
const caseFile = (name: string): string => pathOf(`../../test/cases/policies/${name}.mjs`);
const weightsOf = ({ values }: TuneResult): number[] => values.w as number[];
const excess = (cost: number, least: number): number => 100 * (cost / least - 1);

async function timedTune(model: object, options: object): Promise<{ result: TuneResult; seconds: number }> {
  let result!: TuneResult;
  const seconds = await secondsOf(async () => {
    result = (await tune(model as never, { threads: 1, ...options })) as TuneResult;
  }, "cpu");
  return { result, seconds };
}

async function againstOptimum(name: string, least: number, allowed: number): Promise<void> {
  const { default: model, reference } = await import(caseFile(name));
  const rows = [];
  for (let seed = Number(flags.first); rows.length < Number(flags.seeds); seed++) {
    const { result, seconds } = await timedTune(model, { seed });
    const cost = reference.cost ? reference.cost(result.values) : lostSalesCost(weightsOf(result));
    rows.push({ seed, "% above": excess(cost, least), stopped: result.stopped, calls: result.work, "CPU s": seconds });
  }
  printTable(`${name}, with no flags`, rows);
  const good = rows.filter((row) => row["% above"] <= allowed && row.stopped === "converged" && row["CPU s"] <= 60);
  printTarget(`share that ended by itself within ${allowed}% and a minute`, good.length / rows.length, {
    atLeast: 0.9,
  });
}

/** Each side gets the least work, of a ladder, that brings three seeds within 1%. Then a whole process is timed. */
async function besideJax(): Promise<void> {
  const script = pathOf("policies/lost_sales_jax.py");
  if (spawnSync(python, ["-c", "import jax"]).status !== 0) return printSkipped("jax", "JAX is not installed");
  const { default: model } = await import(caseFile("lost-sales"));
  const seeds = [1, 2, 3];
  const leastOf = async (first: number, train: (work: number) => Promise<number[][]>): Promise<number> => {
    for (let work = first; ; work = Math.round(1.5 * work))
      if ((await train(work)).every((w) => excess(lostSalesCost(w), LEAST_COST) <= 1)) return work;
  };
  const budget = await leastOf(120_000, async (budget) => {
    const ends = [];
    for (const seed of seeds) ends.push(weightsOf((await timedTune(model, { seed, budget })).result));
    return ends;
  });
  const steps = await leastOf(80, async (steps) =>
    JSON.parse(execFileSync(python, [script, ...seeds.map((seed) => `${steps}:${seed}`)], { encoding: "utf8" })),
  );
  const cli = [pathOf("../../dist/cli.js"), "tune", caseFile("lost-sales"), "--threads", "1", "--budget", `${budget}`];
  const onOneCore = (command: string[]) => () =>
    secondsOf(() => execFileSync("taskset", ["-c", "0", ...command], { stdio: "ignore" }));
  const times = await race(
    { monro: onOneCore([process.execPath, ...cli]), jax: onOneCore([python, script, `${steps}:1`]) },
    3,
  );
  printTable("To within 1% on lost-sales, start-up included", [
    { program: "monro", periods: budget, seconds: times.monro },
    { program: "JAX", periods: steps * 512, seconds: times.jax },
  ]);
  printTarget("monro's time over that of JAX", times.monro / times.jax, { atMost: 1 });
}

async function againstRule(
  name: string,
  { policy, rule }: { policy: object; rule: object },
  budget: number,
): Promise<void> {
  const rows = [];
  for (const [kind, model] of Object.entries({ policy, rule })) {
    const { result, seconds } = await timedTune(model, kind === "policy" ? { budget } : {});
    const fresh = await evaluate(model as never, { set: result.values, seed: 1000, budget, threads: 1 } as never);
    const numbers = Object.values(result.values).flat();
    rows.push({
      kind,
      parameters:
        kind === "rule" ? numbers.map((x) => (typeof x === "number" ? figure(x) : x)).join(", ") : numbers.length,
      cost: fresh.objective.value.toPrecision(4),
      stderr: fresh.objective.stderr,
      stopped: result.stopped,
      "CPU s": seconds,
    });
  }
  printTable(`${name}, tuned and then run afresh, with ${budget} steps for each run but the rule's search`, rows);
  const [own, simple] = rows as [(typeof rows)[0], (typeof rows)[0]];
  const lead = (Number(simple.cost) - Number(own.cost)) / Math.hypot(own.stderr, simple.stderr);
  printTarget("the policy's lead, in standard errors", lead, { atLeast: 2 });
}

function asTheyGrow(): void {
  const rows = [7, 28, 96].map((units) => {
    const command = [...process.execArgv, pathOf("policies/one-size.ts"), `${units}`];
    return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })) as Record<string, number>;
  });
  printTable("A network of growing size", rows);
  const [, middle, last] = rows;
  for (const name of ["ms a step", "MB more"]) {
    const exponent = Math.log(last![name]! / middle![name]!) / Math.log(last!.parameters! / middle!.parameters!);
    printTarget(`${name}, as a power of the parameters from 1,000 to 10,000`, exponent, { atMost: 1.2 });
  }
}

if (isWanted("optimum lost-sales")) await againstOptimum("lost-sales", LEAST_COST, 1);
if (isWanted("optimum fleet")) await againstOptimum("fleet", 5.1354, 1.5);
if (isWanted("optimum criss-cross")) await againstOptimum("criss-cross", 7.108, 1);
if (isWanted("jax")) await besideJax();
if (isWanted("rules plant")) await againstRule("plant", plant, 5e6);
if (isWanted("rules shop")) await againstRule("shop", shop, 1e6);
if (isWanted("rules network")) await againstRule("network", network, 1e7);
if (isWanted("growth")) asTheyGrow();
