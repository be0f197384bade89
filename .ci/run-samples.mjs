// Runs the examples, and every ts and sh block of the manual, within a project where monro is installed.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { root } from "../scripts/build/set-up.mjs";

const [project, ...chosenPages] = process.argv.slice(2);
const env = { ...process.env, PATH: join(project, "node_modules/.bin") + delimiter + process.env.PATH };
const counts = { passed: 0, failed: 0 };

function run(label, folder, program, ...args) {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd: folder,
    env,
    encoding: "utf8",
    timeout: 600_000,
  });
  const outcome = status === 0 ? "passed" : "failed";
  counts[outcome]++;
  console.log(`${outcome} ${label} (${Math.round((performance.now() - started) / 1000)} s)`);
  if (status !== 0) console.log(`${stdout}${stderr}${error ?? ""}`);
}

/** A file with a default export is a model, to be tuned. Any other is a program. */
function runExamples(name) {
  const folder = join(project, name);
  cpSync(join(root, name), folder, { recursive: true });
  for (const file of readdirSync(folder).filter((entry) => entry.endsWith(".ts"))) {
    const isModel = /^export default /m.test(readFileSync(join(folder, file), "utf8"));
    run(`${name}/${file}`, folder, ...(isModel ? ["monro", "tune"] : ["tsx"]), `./${file}`);
  }
}

/** The blocks of a page share one folder, empty at first. One whose first line is `// name.ts` is saved under that name. */
function runPage(page) {
  const folder = join(project, "manual", basename(page, ".md"));
  mkdirSync(folder, { recursive: true });
  const text = readFileSync(join(root, page), "utf8");
  for (const { 1: language, 2: code, index } of text.matchAll(/^ *```(ts|sh)\n(.*?)^ *```$/gms)) {
    const line = text.slice(0, index).split("\n").length;
    const file = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `line-${line}.${language}`;
    writeFileSync(join(folder, file), code);
    run(`${page}:${line}`, folder, ...(language === "ts" ? ["tsx"] : ["bash", "-euo", "pipefail"]), file);
  }
}

const allPages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];
if (chosenPages.length === 0) ["examples", "scripts/optimize"].forEach(runExamples);
(chosenPages.length === 0 ? allPages : chosenPages).forEach(runPage);
run("types of all the above", project, join(root, "tools/node_modules/.bin/tsc"), "-p", ".");

console.log(`samples: ${counts.passed} passed, ${counts.failed} failed`);
if (counts.failed > 0) process.exitCode = 1;
