import { readFileSync } from "node:fs";
import { afterAll, describe, test } from "vitest";
import { Sandbox } from "../support/processes.ts";

const spread = (count, step) => Array.from({ length: count }, (_, index) => -Math.log(((index + 1) * step) % 1));

const box = new Sandbox({
  "package.json": '{ "type": "commonjs" }',
  "my models/life.ts": "export const shape: number = 2;",
  "model.ts": `
import { defineModel } from "monro";
import { shape } from "./my models/life.ts";
console.log("loading");
export default defineModel({
  parameters: { age: { start: 1, min: 0.05, max: 3 }, failureCost: 5 },
  simulate(p, random) {
    const life: number = random.weibull(shape, 1);
    if (p.failureCost < 0) throw new Error("a \\u001b[31mnegative cost");
    return life < p.age ? { cost: p.failureCost, time: life } : { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
});`,
  "common.js": "module.exports = { simulate: () => 1 };",
  "needy.js": 'import "left-pad";\nexport default { simulate: () => 1 };',
  "broken.mjs": "// A slip on line 2.\nexport default { simulate: () => 1 +* 2 };",
  "lives.csv": ["time,event", ...spread(60, Math.SQRT2).map((draw) => `${100 * draw ** (1 / 3)},1`)].join("\n"),
});
afterAll(() => box.close());

const run = ["estimator", "reason", "engine", "work", "seed", "warnings", "stopped"];

// The fields of the other commands are held to those of the first release, in test/releases.
describe.concurrent("--json", () => {
  test.for([
    ["evaluate model.ts --budget 1e3", ["objective", "constraints", "mean", ...run]],
    ["fit lives.csv --threads 2", ["family", "families", "ranking", "counts", "source", "warnings"]],
    ["compare newsvendor --design a --design stock=7 --budget 100", ["designs", "best", "contenders", ...run]],
    ["models", ["models"]],
  ])("%s has its fields", async ([line, fields], { expect }) => {
    expect(Object.keys(JSON.parse(await box.json(line)))).toEqual(expect.arrayContaining(fields));
  });
});

test("an estimate is a value, a standard error and an interval, and an unknown number is null", async ({ expect }) => {
  const { estimators, ...summary } = JSON.parse(await box.json("check newsvendor --budget 5000"));
  const number = expect.any(Number);
  expect(estimators.pathwise).toEqual({
    valid: true,
    reason: expect.any(String),
    gradient: { stock: { value: number, stderr: number, interval: [number, number] } },
    efficiency: number,
  });
  expect(estimators.regenerative).toMatchObject({ valid: false, gradient: null, efficiency: null });
  expect(Object.keys(summary)).toEqual(expect.arrayContaining(run));
});

describe.concurrent("a failure has a status, a cause and no stack trace", () => {
  test.for([
    ["tuen mm1", 2, /Did you mean tune\?/],
    ["tune mm1 --budjet 5", 2, /Did you mean --budget\?/],
    ["tune mm2", 2, /Did you mean "mm1"\?/],
    ["tune modle.ts", 2, /Did you mean "model.ts"\?/],
    ["tune mm1 --set prize=2", 2, /Did you mean "price"\?/],
    ["tune mm1 --budget 1,5", 2, /--budget.*'1,5'/],
    ["tune mm1 --reddis=redis://:secret@127.0.0.1", 2, /:\*\*\*@/],
    ["tune mm1 --report missing/page.html", 2, /folder missing does not exist/],
    ["tune mm1 --threads 1e5", 2, /100000 threads/],
    ["evaluate common.js", 2, /export default/],
    ["evaluate needy.js", 2, /npm install left-pad/],
    ["evaluate broken.mjs", 2, /broken\.mjs:2/],
    ["evaluate model.ts --set failureCost=-1", 1, /a \\u001b\[31mnegative cost.*model\.ts:9.*failureCost = -1/],
  ])("%s", async ([line, status, cause], { expect }) => {
    const ending = await box.run(`${line} --json`);
    expect(ending).toEqual({ status, stdout: "", stderr: expect.stringMatching(cause) });
    expect(ending.stderr).not.toMatch(/^\s+at |dist\//m);
  });
});

describe.concurrent("output", () => {
  test("the report holds the command that repeats it, and the text the result", async ({ expect }) => {
    const { status, stdout } = await box.run("tune mm1 --budget 1e5 --checkpoint run.json --report page.html");
    expect(status).toBe(0);
    expect(stdout).toMatch(/service +0\.\d+ +0\.\d+ to 0\.\d+/);
    expect(readFileSync(box.path("page.html"), "utf8").replace(/<[^>]*>/g, "")).toContain(
      "monro tune mm1 --budget 1e5 --report page.html",
    );
  });

  test("a reader that stops early is no failure", async ({ expect }) => {
    const running = box.start("tune --help");
    running.child.stdout.destroy();
    expect(await running.ended).toMatchObject({ status: 0, stderr: "" });
  });
});
