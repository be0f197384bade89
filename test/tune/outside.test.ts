import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { evaluate, pooled, tune } from "monro";
import { afterAll, expect, test } from "vitest";
import { expectAgreement, failureOf } from "../support/agreement.ts";
import { Sandbox, until } from "../support/processes.ts";

const box = new Sandbox({
  "logged.mjs": `import { appendFileSync } from "node:fs";
    import { setTimeout as delay } from "node:timers/promises";
    export default {
      parameters: { x: { start: 1, min: 0, max: 10 } },
      async simulate(p, random) {
        appendFileSync("calls.log", ".");
        const seed = random.seed();
        await delay(5);
        return (p.x - 3 - 3 * (seed / 2 ** 31 - 0.5)) ** 2;
      },
    };`,
});
afterAll(() => box.close());

/** A simulator whose optimum is 3. `during` is awaited in each call. */
const simulator = (during = () => {}, rest = {}) => ({
  parameters: { x: { start: 1, min: 0, max: 10 } },
  async simulate(p, random) {
    const seed = random.seed();
    await during(p);
    return (p.x - 3 - 3 * (seed / 2 ** 31 - 0.5)) ** 2;
  },
  ...rest,
});

function failingWhere(condition) {
  let calls = 0;
  return (p) => {
    if (condition(++calls, p)) throw new Error("The licence server is busy");
  };
}

test("calls that end in any order, or fail by chance, give the bits of one call at a time", async () => {
  let [inFlight, most, calls] = [0, 0, 0];
  const fail = failingWhere((call) => call % 50 === 1);
  const unruly = simulator(async (p) => {
    most = Math.max(most, ++inFlight);
    await delay((++calls * 7) % 5);
    inFlight--;
    fail(p);
  });
  const plain = await tune(simulator(), { budget: 600 });
  expect(await tune(unruly, { budget: 600, concurrency: 16 })).toEqual(plain);
  expect(most).toBe(16);
  expectAgreement(plain.optimum.x, 3, 0.15);
});

// From a budget of 500, only the model that is not awaited would spend some calls on a look for rare branches.
test("replications are added up as they are in a model that is not awaited", async () => {
  const cost = (p, random) => p.x * random.exponential(2);
  const run = (simulate) =>
    evaluate({ parameters: { x: 3 }, simulate }, { budget: 450, engine: "replay", concurrency: 7 });
  expect((await run(async (p, random) => cost(p, random))).mean).toEqual((await run(cost)).mean);
});

test("the percentiles of pooled observations survive being gathered call by call", async () => {
  const simulate = async (p, random) => ({ wait: pooled([1, 2, 3].map(() => random.exponential(p.mean))) });
  const model = { parameters: { mean: 2 }, simulate, objective: (_mean, _p, law) => law.wait.quantile(0.9) };
  const { objective, percentiles } = await evaluate(model, { budget: 2000, concurrency: 7 });
  expectAgreement(objective, 2 * Math.log(10), 0.15);
  expectAgreement(percentiles.wait.p50, 2 * Math.log(2), 0.08);
});

test("a call that keeps failing ends the run, after waits that double", async () => {
  const times = [];
  const broken = simulator(failingWhere(() => times.push(performance.now())));
  const { code, message } = await failureOf(tune(broken, { retries: 2 }));
  expect([code, times.length]).toEqual(["run", 3]);
  expect(message).toMatch(/licence server.*x = 1.*failed 3 times/);
  expect(times[2] - times[0]).toBeGreaterThan(290);
  await failureOf(tune(broken, { retries: 0 }));
  expect(times.length).toBe(4);
});

test("failures that go with a parameter's values are reported", async () => {
  const picky = simulator(failingWhere((call, p) => p.x > 3.2 && call % 3 === 0));
  const { warnings } = await tune(picky, { budget: 300, concurrency: 64, retries: 20 });
  expect(warnings).toContainEqual({ code: "failed-calls", message: expect.stringMatching(/x ≥ 3\.\d.*licence/) });
});

test("any failure of a system that does not repeat is reported", async () => {
  const real = simulator(
    failingWhere((call) => call === 5),
    { repeatable: false },
  );
  const { warnings } = await evaluate(real, { budget: 50 });
  expect(warnings).toContainEqual({ code: "failed-calls", message: expect.stringContaining("1 of 50 calls") });
});

test("a simulator that ignores its seed is still refused", async () => {
  const careless = { ...simulator(), simulate: async (p) => p.x + Math.random() };
  const options = { concurrency: 8, checkpoint: box.path("careless.json") };
  for (const _run of ["first", "resumed"])
    expect((await failureOf(tune(careless, options))).message).toContain("not repeatable");
});

test("a kill loses only the calls in flight, and a deleted checkpoint starts afresh", async () => {
  const calls = () => (existsSync(box.path("calls.log")) ? readFileSync(box.path("calls.log")).length : 0);
  const line = "tune logged.mjs --budget 400 --concurrency 4 --checkpoint run.json";
  const doomed = box.start(line);
  await until(() => calls() > 250);
  await doomed.kill();
  appendFileSync(box.path("run.json.calls"), "\nhalf a li");
  const resumed = await box.json(line);
  const [{ work }, made] = [JSON.parse(resumed), calls()];
  expect(made - work).toBeLessThanOrEqual(4);

  rmSync(box.path("run.json"));
  expect(await box.json(`${line} --threads 2`)).toBe(resumed);
  expect(calls() - made).toBe(work);
});
