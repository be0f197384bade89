import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { evaluate, gradient, Simulation } from "monro";
import { afterAll, describe, expect, test } from "vitest";
import { Sandbox, until } from "../support/processes.ts";

/** It writes down each draw and the thread that made it, after a pause of so many milliseconds. */
const box = new Sandbox({
  "model.mjs": `
import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
export default {
  parameters: { x: { start: 5, min: 0 }, log: "", pause: 0 },
  simulate(p, random) {
    const draw = random.exponential(2);
    if (p.pause) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, p.pause);
    if (p.log) appendFileSync(p.log, threadId + " " + draw + "\\n");
    return (p.x - draw) ** 2;
  },
};`,
  "plain.mjs": `export default {
  parameters: { x: { start: 5, min: 0 } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2,
};`,
  "unrepeatable.mjs":
    "const rate = Math.random();\nexport default { simulate: (p, random) => random.exponential(rate) };",
  "stuck.mjs": `export default { parameters: { x: 1 }, simulate() { console.log("looping"); for (;;); } };`,
});
afterAll(() => box.close());

const columnsOf = (log) => {
  const rows = readFileSync(box.path(log), "utf8")
    .trim()
    .split("\n")
    .map((row) => row.split(" "));
  return {
    calls: rows.length,
    threads: new Set(rows.map(([thread]) => thread)),
    draws: new Set(rows.map(([, draw]) => draw)),
  };
};

describe.concurrent("threads", () => {
  test.each(["slow-orders", "sprinklers"])("give the same bits for percentiles and rare branches: %s", async (name) => {
    const model = new URL(`../cases/tails/${name}.mjs`, import.meta.url).pathname;
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => box.ask("evaluate", model, { budget: 5000, threads })),
    );
    expect(two).toEqual(one);
    expect(JSON.stringify(one)).toMatch(/"p95"|on purpose/);
  });

  test("one, two and three threads give the same bits", async ({ expect }) => {
    const [one, ...more] = await Promise.all(
      [1, 2, 3].map((threads) => box.ask("tune", "plain.mjs", { seed: 7, budget: 2003, threads })),
    );
    expect(more).toEqual([one, one]);
    const { optimum, engine } = one;
    expect(engine).toBe("compiled");
    expect(Math.abs(optimum.x.value - 2)).toBeLessThan(4 * optimum.x.stderr);
    expect(optimum.x.stderr).toBeLessThan(0.1);
  });

  test.skipIf(availableParallelism() === 1)(
    "they are used unasked where they pay, and no two use the same draw",
    async ({ expect }) => {
      box.write("shared.log", "");
      const run = box.start(
        "evaluate model.mjs --budget 1e5 --engine replay --set pause=3 --set log=shared.log --json",
      );
      await until(() => columnsOf("shared.log").threads.size >= 3 || run.child.exitCode !== null);
      const { status, stdout } = await run.kill("SIGINT");
      expect([status, JSON.parse(stdout).stopped]).toEqual([130, "interrupted"]);
      const { calls, draws } = columnsOf("shared.log");
      // One call may be made twice, to see that the model repeats.
      expect(draws.size).toBeGreaterThanOrEqual(calls - 1);
    },
  );

  test("a model that comes out differently on each thread is refused", async ({ expect }) => {
    expect(await box.ask("evaluate", "unrepeatable.mjs", { threads: 2 })).toEqual({
      code: "input",
      message: expect.stringMatching(/differs each time that it is loaded/),
    });
  });
});

describe.concurrent("a model that hangs", () => {
  test("is ended by --timeout", async ({ expect }) => {
    const ending = await box.run("evaluate stuck.mjs --timeout 0.2 --threads 1");
    expect(ending).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/timed out at x = 1/) });
  });

  test("is ended by a second Ctrl-C", async ({ expect }) => {
    box.write(
      "asleep.mjs",
      `export default { simulate() { console.log("asleep"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); } };`,
    );
    const run = box.start("evaluate asleep.mjs");
    await run.says("asleep");
    run.child.kill("SIGINT");
    await run.says("Ctrl-C again");
    expect(await run.kill("SIGINT")).toMatchObject({ status: 130 });
  });

  test.for([
    [
      "in a loop",
      () => {
        for (;;);
      },
    ],
    ["on a promise", () => new Promise(() => {})],
  ])("%s is ended by the library's timeout too", async ([, simulate], { expect }) => {
    await expect(evaluate({ simulate }, { timeout: 0.1 })).rejects.toMatchObject({
      code: "run",
      message: expect.stringMatching(/timed out/),
    });
  });
});

test("a model with processes still compiles after a timeout has ended another", async () => {
  const endless = () => {
    for (;;);
  };
  await expect(evaluate({ simulate: endless }, { timeout: 0.1 })).rejects.toThrow(/timed out/);
  const simulate = (p, random) => new Simulation().resource(1).capacity * random.exponential(p.mean);
  const result = await gradient({ parameters: { mean: { start: 1, min: 0.5 } }, simulate }, { budget: 100 });
  expect(result).toMatchObject({ engine: "compiled", compiler: "fast" });
});

test("a model given as an object cannot go to threads", async () => {
  await expect(evaluate({ simulate: () => 1 }, { threads: 2 })).rejects.toMatchObject({
    code: "input",
    message: expect.stringMatching(/URL/),
  });
});

test("a run that is killed, interrupted and resumed ends with the bits of an unbroken one", async () => {
  const line = "tune model.mjs --seed 7 --budget 2000 --engine replay --threads 1 --set pause=1 --set log=resumed.log";
  const callsSoFar = () => (existsSync(box.path("resumed.log")) ? columnsOf("resumed.log").calls : 0);
  const stopAfter = async (calls, signal) => {
    const run = box.start(`${line} --checkpoint run.json --json`);
    await until(() => callsSoFar() >= calls || run.child.exitCode !== null);
    return run.kill(signal);
  };
  expect(await stopAfter(700, "SIGKILL")).toMatchObject({ status: null });
  const interrupted = await stopAfter(1200, "SIGINT");
  expect(interrupted.status).toBe(130);
  expect(JSON.parse(interrupted.stdout)).toMatchObject({
    stopped: "interrupted",
    optimum: { x: { value: expect.any(Number) } },
  });

  const before = callsSoFar();
  const resumed = await box.json(`${line} --checkpoint run.json`);
  expect(callsSoFar() - before).toBeLessThan(1600);
  const set = { log: "unbroken.log" };
  const unbroken = await box.ask("tune", "model.mjs", { seed: 7, budget: 2000, engine: "replay", threads: 1, set });
  expect(JSON.parse(resumed)).toEqual(unbroken);
});
