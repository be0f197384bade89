// One thread, two threads and three Redis workers must give the same bits, while workers are killed and Redis restarts.
// Flags: --seeds N for each case, --only PATTERN.
import { setTimeout as delay } from "node:timers/promises";
import { needsRedis } from "../../test/support/needs.ts";
import { askRedis, Sandbox, until } from "../../test/support/processes.ts";
import { chosen, seedsOf } from "./driver/trials.ts";
import { dice } from "./machines/dice.ts";
import { kinds } from "./machines/kinds.ts";
import { printSkipped, printTable, printTarget } from "./support/report.ts";

const estimators = [
  ["auto", "age-replacement"],
  ["pathwise", "mm1"],
  ["likelihood-ratio", "first-customers"],
  ["hybrid", "first-customers"],
  ["boundary", "inventory"],
  ["finite-difference", "group-replacement"],
  ["spsa", "tandem"],
  ["regenerative", "mm1"],
  ["lag-window", "mm1"],
  ["augmented", "mm1k"],
] as const;
const cases = chosen([
  ...estimators.map(([name, model]) => ({ name, model, flags: `--estimator ${name} --budget 2e6` })),
  ...kinds,
]);
const trials = seedsOf(2) * cases.length;
const roll = dice();

/** Kills a worker and restarts the server in turn, at random moments of a run on three workers. */
async function underFire(box: Sandbox, program: string, model: string, line: string) {
  const { url, restart } = await box.redis(program);
  const workers = await Promise.all([1, 2, 3].map(() => box.worker(model, url)));
  let over = false;
  const output = box
    .json(`${line} --redis ${url}`)
    .catch(String)
    .finally(() => {
      over = true;
    });
  const blows = { kills: 0, restarts: 0 };
  for (let blow = 0; blow < 4; blow++) {
    await until(() => over || askRedis(program, url, "--scan").includes("batch-"));
    await delay(30 * roll());
    if (over) break;
    if (blow % 2 === 1) {
      await restart();
      blows.restarts++;
    } else {
      const victim = Math.floor(3 * roll());
      await workers[victim]!.kill();
      workers[victim] = box.start(`worker ${model} --redis ${url} --threads 1`);
      blows.kills++;
    }
  }
  return { output: await output, ...blows };
}

const program = needsRedis();
if (program === undefined) printSkipped("chaos", "redis-server is not on the PATH");
else {
  const rows = [];
  for (let seed = 1; seed <= trials; seed++) {
    const { name, model, flags } = cases[seed % cases.length]!;
    const line = `tune ${model} ${flags} --seed ${seed}`;
    const box = new Sandbox();
    try {
      const [one, two] = [await box.json(`${line} --threads 1`), await box.json(`${line} --threads 2`)];
      const { output, kills, restarts } = await underFire(box, program, model, line);
      if (!output.startsWith("{")) console.log(output);
      rows.push({ seed, case: name, kills, restarts, "same bits": one === two && one === output ? "yes" : "NO" });
    } finally {
      await box.close();
    }
  }
  printTable("tune on one thread, on two, and on three workers under fire", rows);
  const passed = rows.filter((row) => row["same bits"] === "yes" && row.kills > 0 && row.restarts > 0);
  printTarget("trials with the same bits, a kill and a restart", passed.length, { atLeast: trials });
}
