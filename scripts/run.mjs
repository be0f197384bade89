// Behind every npm script: sets a fresh clone up with nothing but Node, rebuilds what has changed, then runs the task.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, setUp } from "./build/set-up.mjs";

const [task, ...args] = process.argv.slice(2);

function node(...nodeArguments) {
  const { status } = spawnSync(process.execPath, nodeArguments, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exitCode = status ?? 1;
}

const tasks = {
  build: () => setUp("node"),
  prepare: () => setUp("package"),
  async start() {
    await setUp("node");
    // npm runs scripts in the package's folder, but paths are meant from where it was called.
    process.chdir(process.env.INIT_CWD ?? ".");
    process.argv.splice(2, Infinity, ...(args.length > 0 ? args : ["tune", "mm1"]));
    await import(pathToFileURL(join(root, "dist/cli.js")).href);
  },
  async test() {
    await setUp("node");
    node("tools/node_modules/vitest/vitest.mjs", "run", ...args);
  },
  async api() {
    await setUp("package");
    node("scripts/build/api-report.mjs", "--accept");
  },
  async bench() {
    await setUp("node");
    node("--import", "tsx", "scripts/bench/index.ts", ...args);
  },
  async reproduce() {
    await setUp("node");
    node("--import", "tsx", "scripts/reproduce/index.ts", ...args);
  },
};

// pnpm's install runs `prepare` again, from within the set-up.
if (!process.env.MONRO_BOOTSTRAP) await tasks[task]();
