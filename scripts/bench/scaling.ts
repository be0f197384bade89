// Two threads and two Redis workers against one thread, with a replication of 1 ms; then what a batch costs the driver.
import { fileURLToPath } from "node:url";
import { evaluate, tune } from "monro";
import { needsRedis } from "../../test/support/needs.ts";
import { askRedis, Sandbox } from "../../test/support/processes.ts";
import { churn } from "./machines/slow-model.mjs";
import { printSkipped, printTable, printTarget } from "./support/report.ts";
import { race, secondsOf } from "./support/timing.ts";

const model = new URL("./machines/slow-model.mjs", import.meta.url);
const { trial } = await race({ trial: () => secondsOf(() => churn(1e7)) });
const set = { rounds: Math.round(1e4 / trial) };
// On replay each unit of work is one plain call, so the budget is that many milliseconds.
const options = { set, budget: 20_000, engine: "replay" } as const;
const timeOf = (where: object) => () => secondsOf(() => tune(model, { ...options, ...where }));

const box = new Sandbox();
try {
  const program = needsRedis();
  const redis = program && (await box.redis(program)).url;
  if (redis) await Promise.all([1, 2].map(() => box.worker(fileURLToPath(model), redis)));
  const seconds: Record<string, number> = await race(
    {
      "one thread": timeOf({ threads: 1 }),
      "two threads": timeOf({ threads: 2 }),
      "no flag": timeOf({}),
      ...Object.fromEntries(redis ? [["two workers", timeOf({ redis })]] : []),
    },
    2,
  );
  const speedUp = (name: string) => seconds["one thread"]! / seconds[name]!;
  printTable(
    `tune with ${options.budget} replications of 1 ms, the start of the threads included`,
    Object.keys(seconds).map((name) => ({ "runs on": name, seconds: seconds[name], "speed-up": speedUp(name) })),
  );
  printTarget("speed-up of two threads", speedUp("two threads"), { atLeast: 1.8 });

  if (redis) {
    printTarget("speed-up of two workers", speedUp("two workers"), { atLeast: 1.7 });
    await measureBatches(program, redis);
  } else printSkipped("workers", "redis-server is not on the PATH");
} finally {
  await box.close();
}

async function measureBatches(program: string, redis: string): Promise<void> {
  const counters = () => {
    const info = askRedis(program, redis, "info", "everything");
    const read = (pattern: RegExp) => Number(pattern.exec(info)?.[1]);
    // BullMQ stores each job with one HMSET.
    return {
      batches: read(/cmdstat_hmset:calls=(\d+)/),
      cpu: read(/used_cpu_sys:([\d.]+)/) + read(/used_cpu_user:([\d.]+)/),
    };
  };
  const before = counters();
  const driver = await secondsOf(() => evaluate(model, { ...options, redis }), "cpu");
  const after = counters();
  const batches = after.batches - before.batches;
  const [inDriver, inServer] = [driver, after.cpu - before.cpu].map((seconds) => (1e3 * seconds) / batches) as [
    number,
    number,
  ];
  printTable(
    `The cost of a batch, over ${batches} of them`,
    [5, 200].map((length) => ({
      "batch, ms": length,
      "driver, ms of CPU": inDriver,
      "Redis, ms of CPU": inServer,
      "threads that one driver can feed": Math.floor(length / Math.max(inDriver, inServer)),
    })),
  );
}
