// Runs the benchmarks named on the command line, or all of them, each in a process of its own.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";

const folder = new URL(".", import.meta.url);
const known = readdirSync(folder)
  .filter((file) => file.endsWith(".ts") && file !== "index.ts")
  .map((file) => file.slice(0, -".ts".length))
  .sort();
const asked = process.argv.slice(2);

const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark named ${unknown}. Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`);
const failed = (asked.length > 0 ? asked : known).filter((name) => {
  console.log(`\n## ${name}`);
  const file = fileURLToPath(new URL(`${name}.ts`, folder));
  return spawnSync(process.execPath, [...process.execArgv, file], { stdio: "inherit" }).status !== 0;
});
if (failed.length > 0) {
  console.log(`\nFailed, or missed a target: ${failed.join(", ")}`);
  process.exitCode = 1;
}
