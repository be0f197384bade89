// The whole process of a short tune, installed from a tarball, beside an empty Node and beside the peers' first gradient.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Sandbox } from "../../test/support/processes.ts";
import { python } from "./support/python.ts";
import { printSkipped, printTable, printTarget } from "./support/report.ts";
import { race, secondsOf } from "./support/timing.ts";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const firstGradient = fileURLToPath(new URL("machines/first_gradient.py", import.meta.url));
const box = new Sandbox({ "package.json": "{}" });
const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd: box.folder, encoding: "utf8" });
const timeOf =
  (program: string, ...args: string[]) =>
  () =>
    secondsOf(() => run(program, ...args));

try {
  const tarball = run("npm", "pack", "--silent", checkout).trim().split("\n").at(-1)!;
  run("npm", "install", "--silent", `./${tarball}`);
  const peers = ["numba", "jax"].filter((peer) => {
    const found = spawnSync(python, ["-c", `import ${peer}`]).status === 0;
    if (!found) printSkipped(peer, `${python} cannot import it`);
    return found;
  });

  const tune = "monro tune mm1 --precision 0.01";
  const seconds: Record<string, number> = await race(
    {
      "node -e 0": timeOf(process.execPath, "-e", "0"),
      [tune]: timeOf(box.path("node_modules/.bin/monro"), ...tune.split(" ").slice(1)),
      ...Object.fromEntries(peers.map((peer) => [peer, timeOf(python, firstGradient, peer)])),
    },
    10,
  );
  printTable(
    "Whole processes. A peer only starts, compiles, and takes one gradient over 100 customers",
    Object.entries(seconds).map(([name, time]) => ({ process: name, ms: 1e3 * time })),
  );
  printTarget("ms beyond 4 empty Nodes", 1e3 * (seconds[tune]! - 4 * seconds["node -e 0"]!), { atMost: 200 });
  for (const peer of peers) printTarget(`time ÷ that of ${peer}`, seconds[tune]! / seconds[peer]!, { atMost: 1 });
} finally {
  await box.close();
}
