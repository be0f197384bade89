// This file runs before anything is installed, so it may import only Node's own modules.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const lockFile = join(root, ".build-lock");

function filesIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === "node_modules" || entry.name.endsWith(".test.ts")) return [];
    return entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}

function digest(files, describe) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(describe(join(root, file)));
  return hash.digest("hex");
}

function changeMark(path) {
  const found = statSync(path, { throwIfNoEntry: false });
  return `${found?.size} ${found?.mtimeMs}`;
}

/** Set-up writes to standard error, so that the output of `npm start -s -- … --json` is JSON alone. */
function execute(program, args) {
  const leakedFlags = /^npm_config_(global|location|prefix|dry_run|loglevel)$/i;
  const inherited = Object.entries(process.env).filter(([name]) => !leakedFlags.test(name));
  const env = { ...Object.fromEntries(inherited), MONRO_BOOTSTRAP: "1" };
  const shell = program === "npx" && process.platform === "win32";
  const { status } = spawnSync(program, args, { cwd: root, env, shell, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`Setting up monro failed at: ${program} ${args.join(" ")}`);
  process.exit(1);
}

const sources = () => digest(["package.json", ...filesIn("packages"), ...filesIn("scripts/build")], changeMark);

/** A step runs when its `inputs` differ from those noted in its `stamp`. */
const steps = [
  {
    stamp: "node_modules/.monro-installed",
    inputs: () => digest(["pnpm-lock.yaml", "pnpm-workspace.yaml"], readFileSync),
    run() {
      const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
      const flags = ["--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"];
      execute("npx", ["--yes", packageManager, "install", ...flags]);
    },
  },
  {
    stamp: "node_modules/.monro-kernel",
    inputs: () => digest(["scripts/build-kernel.mjs", ...filesIn("packages/simulation/assembly")], readFileSync),
    run: () => execute(process.execPath, ["scripts/build-kernel.mjs"]),
  },
  { stamp: "dist/.bundled", inputs: sources, run: () => execute(process.execPath, ["scripts/build/bundle.mjs"]) },
];

function isStale({ stamp, inputs }) {
  return !existsSync(join(root, stamp)) || readFileSync(join(root, stamp), "utf8") !== inputs();
}

function runIfStale(step) {
  if (!isStale(step)) return;
  const inputs = step.inputs();
  step.run();
  mkdirSync(dirname(join(root, step.stamp)), { recursive: true });
  writeFileSync(join(root, step.stamp), inputs);
}

function holderIsGone() {
  try {
    process.kill(Number(readFileSync(lockFile, "utf8")), 0);
    return false;
  } catch (error) {
    return error.code === "ESRCH";
  }
}

/** Several commands may start at once in one checkout: one builds, and the others wait for it. */
async function lock() {
  for (;;) {
    try {
      return writeFileSync(lockFile, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
      if (holderIsGone()) rmSync(lockFile, { force: true });
      await setTimeout(100);
    }
  }
}

/** Brings `dist` up to date. A `"package"` is built afresh, and adds the types and the build for browsers. */
export async function setUp(target) {
  if (target !== "package" && !steps.some(isStale)) return;
  await lock();
  try {
    if (target === "package") rmSync(join(root, "dist"), { recursive: true, force: true });
    steps.forEach(runIfStale);
    if (target === "package") execute(process.execPath, ["scripts/build/package.mjs"]);
  } finally {
    rmSync(lockFile, { force: true });
  }
}
