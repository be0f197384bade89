// This file runs before anything is installed, so it may import only Node's own modules.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

function textOf(file) {
  return existsSync(join(root, file)) ? readFileSync(join(root, file), "utf8") : undefined;
}

/** `npm install` leaves this file, having removed the links of pnpm's that it does not know. */
const npmsMark = join(root, "node_modules/.package-lock.json");

const install = {
  // pnpm keeps a copy of the lockfile that it last installed.
  isStale: () =>
    textOf("node_modules/.pnpm/lock.yaml") !== textOf("pnpm-lock.yaml").replaceAll("\r", "") || existsSync(npmsMark),
  run() {
    if (existsSync(npmsMark)) rmSync(join(root, "node_modules"), { recursive: true });
    const flags = ["--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"];
    execute("npx", ["--yes", JSON.parse(textOf("package.json")).packageManager, "install", ...flags]);
  },
};

/** A step that runs a script when its inputs differ from those noted in its stamp. */
function stamped(script, stamp, inputs) {
  return {
    isStale: () => textOf(stamp) !== inputs(),
    run() {
      const before = inputs();
      execute(process.execPath, [script]);
      writeFileSync(join(root, stamp), before);
    },
  };
}

const steps = [
  install,
  stamped("scripts/build-kernel.mjs", "node_modules/.monro-kernel", () =>
    digest(["scripts/build-kernel.mjs", ...filesIn("packages/simulation/assembly")], readFileSync),
  ),
  stamped("scripts/build/bundle.mjs", "dist/.bundled", () =>
    digest(["package.json", "pnpm-lock.yaml", ...filesIn("packages"), ...filesIn("scripts/build")], changeMark),
  ),
];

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
  for (let tries = 1; ; tries++) {
    try {
      return writeFileSync(lockFile, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
      if (holderIsGone()) rmSync(lockFile, { force: true });
      if (tries === 100) console.error(`Waiting for another build. If there is none, delete ${lockFile}.`);
      await setTimeout(100);
    }
  }
}

/** Brings `dist` up to date. A `"package"` is built afresh, and adds the types and the build for browsers. */
export async function setUp(target) {
  if (target !== "package" && !steps.some((step) => step.isStale())) return;
  await lock();
  try {
    if (target === "package") rmSync(join(root, "dist"), { recursive: true, force: true });
    for (const step of steps) if (step.isStale()) step.run();
    if (target === "package") execute(process.execPath, ["scripts/build/package.mjs"]);
  } finally {
    rmSync(lockFile, { force: true });
  }
}
