import { readdirSync, readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { cli, Sandbox } from "../support/processes.ts";

const box = new Sandbox({
  "model.mjs": `let calls = 0;
    export default {
      parameters: { x: { start: 5, min: 0 } },
      simulate(p, random) {
        if (++calls === 2000) console.log("under way");
        return (p.x - random.exponential(2)) ** 2;
      },
    };`,
  "host.mjs": `import { tune } from "${new URL("../../dist/index.js", import.meta.url)}";
    const listeners = () => JSON.stringify(process.eventNames().filter((name) => /^SIG/.test(String(name))));
    const before = listeners();
    await tune(new URL("model.mjs", import.meta.url), { budget: 300, checkpoint: "host.json", threads: 1 });
    if (listeners() !== before) process.exit(1);
    process.on("SIGTERM", () => setTimeout(() => process.exit(42), 50));
    process.kill(process.pid, "SIGTERM");
    setTimeout(() => {}, 60_000);`,
});
afterAll(() => box.close());

/** A limit on the size of files cuts a write short, as a disk that fills does. */
const withFullDisk = (line) =>
  box.spawn("sh", ["-c", `trap "" XFSZ; ulimit -f 2; exec "$0" "$1" ${line}`, process.execPath, cli]).ended;

test.each([
  ["checkpoint", "run.json"],
  ["report", "run.html"],
])("a %s that does not fit on the disk is an error, and the old one stays", async (kind, file) => {
  const line = `tune newsvendor --threads 1 --${kind} ${file}`;
  await box.json(`${line} --budget 500`);
  const [before, files] = [readFileSync(box.path(file), "utf8"), readdirSync(box.folder)];
  const failure = { status: 1, stderr: expect.stringContaining(`Cannot write the ${kind} ${file}`) };
  expect(await withFullDisk(`${line} --budget 900`)).toMatchObject(failure);
  expect([readFileSync(box.path(file), "utf8"), readdirSync(box.folder)]).toEqual([before, files]);
});

test("the library leaves signals to its host", async () => {
  expect(await box.spawn(process.execPath, ["host.mjs"]).ended).toMatchObject({ status: 42, stderr: "" });
});

test("SIGTERM gives the result so far, and keeps the work", async () => {
  const run = box.start("tune model.mjs --budget 1e9 --engine replay --threads 1 --json --checkpoint term.json");
  await run.says("under way");
  const { status, stdout } = await run.kill("SIGTERM");
  expect([status, JSON.parse(stdout).stopped]).toEqual([130, "interrupted"]);
  expect(JSON.parse(readFileSync(box.path("term.json"), "utf8")).state).not.toBeNull();
});
