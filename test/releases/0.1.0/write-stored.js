// Wrote the folder `stored`, given the dist folder of release 0.1.0. Those files must never be written by later code.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { modelOf, runs } from "./runs.js";
import { fieldsOf, lines, writeTables } from "./surface.js";

const fromRelease = (file) => import(pathToFileURL(join(process.argv[2], file)).href);
const { tune } = await fromRelease("index.js");
const builtIn = await fromRelease("models.js");

for (const [name, run] of Object.entries(runs)) {
  const checkpoint = fileURLToPath(new URL(`stored/${name}.checkpoint`, import.meta.url));
  rmSync(checkpoint, { force: true });
  const model = modelOf(run, builtIn);
  const options = { ...run.options, checkpoint, threads: 1 };
  const stop = new AbortController();
  await tune(model, { ...options, signal: stop.signal, onProgress: ({ work }) => work >= run.stop && stop.abort() });
  // A run that is interrupted before it begins reports what the checkpoint holds.
  const result = await tune(model, { ...options, signal: stop.signal });
  writeFileSync(new URL(`stored/${name}.json`, import.meta.url), `${JSON.stringify(result)}\n`);
}

const folder = mkdtempSync(join(tmpdir(), "monro-"));
writeTables(folder);
const monro = (line) =>
  execFileSync(process.execPath, [join(process.argv[2], "cli.js"), ...line.split(" ")], { cwd: folder }).toString();
const commands = ["tune", "evaluate", "gradient", "check", "whatif", "fit", "replace", "capacity", "models", "worker"];
const entries = ["index", "estimators", "optimizer", "models"];
const surface = {
  exports: Object.fromEntries(
    await Promise.all(entries.map(async (entry) => [entry, Object.keys(await fromRelease(`${entry}.js`))])),
  ),
  models: Object.keys(builtIn.builtInModels),
  flags: Object.fromEntries(commands.map((name) => [name, monro(`${name} --help`).match(/(?<=^ {2})--[\w-]+/gm)])),
  fields: Object.fromEntries(lines.map((line) => [line, fieldsOf(JSON.parse(monro(`${line} --json`)))])),
};
writeFileSync(new URL("stored/surface.json", import.meta.url), `${JSON.stringify(surface)}\n`);
rmSync(folder, { recursive: true });
