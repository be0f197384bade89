// A run that is killed at a random moment, and resumed from its checkpoint, must end as an unbroken one does.
// Flags: --seeds N for the kills of each run, --only PATTERN.
import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { Sandbox, until } from "../../test/support/processes.ts";
import { chosen, seedsOf } from "./driver/trials.ts";
import { dice } from "./machines/dice.ts";
import { kinds } from "./machines/kinds.ts";
import { printTable, printTarget } from "./support/report.ts";

const killsEach = seedsOf(10);
const smooth = [
  "tune mm1 --budget 1e8",
  "tune age-replacement --budget 1e7",
  "tune inventory --budget 5e6",
  "tune tandem --budget 2e7 --estimator spsa",
  "tune newsvendor --budget 2e7 --starts 3",
];
const lines = chosen([
  ...smooth.map((line) => ({ name: line, line })),
  ...kinds.map(({ name, model, flags }) => ({ name, line: `tune ${model} ${flags}` })),
]);
const roll = dice();
const box = new Sandbox();
let files = 0;

/** Starts a run with a new checkpoint, and waits until that exists. */
async function begin(line: string) {
  const name = `run-${files++}.json`;
  const command = `${line} --checkpoint ${name}`;
  const start = performance.now();
  const running = box.start(`${command} --json`);
  await until(() => existsSync(box.path(name)) || running.child.exitCode !== null);
  return { command, running, firstWrite: (performance.now() - start) / 1e3 };
}

try {
  const rows = [];
  for (const { name, line } of lines) {
    const unbroken = await box.json(line);
    const { running: timed, firstWrite } = await begin(line);
    const start = performance.now();
    await timed.ended;
    const length = performance.now() - start;

    const row = { run: name, "first write, s": firstWrite, kills: 0, "same result": 0 };
    while (row.kills < killsEach) {
      const { command, running } = await begin(line);
      await delay(length * roll());
      const { status, stderr } = await running.kill();
      if (status === 0) continue;
      if (status !== null) throw new Error(stderr);
      row.kills++;
      if ((await box.json(command)) === unbroken) row["same result"]++;
    }
    rows.push(row);
  }
  printTable("Runs killed with SIGKILL, and resumed", rows);
  const same = rows.reduce((sum, row) => sum + row["same result"], 0);
  printTarget("resumed runs with the same result", same, { atLeast: killsEach * lines.length });
  printTarget("seconds to the first checkpoint", Math.max(...rows.map((row) => row["first write, s"])), { atMost: 1 });
} finally {
  await box.close();
}
