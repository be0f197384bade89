import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { renderPage, traceCsv } from "../../packages/report/src/index.ts";
import { pooled, Simulation } from "../../packages/simulation/src/index.ts";
import { trace } from "../../packages/studies/src/index.ts";
import { codesOf, failureOf } from "../support/agreement.ts";
import { Sandbox } from "../support/processes.ts";

const shop = {
  parameters: { work: { start: 1 }, name: "desk" },
  simulate(p) {
    const sim = new Simulation();
    const [desk, done, ink] = [sim.resource(1, p.name), sim.store(), sim.level(5, 5, "ink")];
    const stays = [];
    function* job() {
      yield* desk.use(p.work);
      yield* ink.get(2);
      yield* done.put(0);
      stays.push(sim.now);
      sim.record("__proto__", sim.now);
    }
    sim.start(job());
    sim.start(job());
    sim.run(10);
    return { stay: pooled(stays), desk: { busy: desk.utilisation } };
  },
};

test("a trace has each part's changes, and its mean over time", async () => {
  const { series, summary, results, duration, warnings } = await trace(shop, { set: { work: 3 } });
  expect(Object.entries(series)).toEqual([
    ["desk.busy", { time: [0, 6, 10], value: [1, 0, 0] }],
    ["desk.waiting", { time: [0, 3, 10], value: [1, 0, 0] }],
    ["desk.capacity", { time: [0, 10], value: [1, 1] }],
    ["store 1", { time: [0, 3, 6, 10], value: [0, 1, 2, 2] }],
    ["ink", { time: [0, 3, 6, 10], value: [5, 3, 1, 1] }],
    ["__proto__", { time: [3, 6], value: [3, 6] }],
  ]);
  expect(summary.ink).toEqual({ kind: "state", points: 4, mean: 2.8, min: 1, max: 5, last: 1 });
  expect([results, duration, warnings]).toEqual([{ stay: 4.5, "desk.busy": 0.6 }, 10, []]);
});

test("a chain's trace has its results and its state by step", async () => {
  const model = {
    initial: () => ({ count: 0, seen: new Set(), line: [] }),
    step: (state) => state.seen.add(++state.count).size + state.line.push(7),
  };
  const { series } = await trace(model, { budget: 2 });
  expect(series.result).toEqual({ time: [1, 2], value: [2, 4] });
  expect(series["state.seen.size"].value).toEqual([1, 2]);
  expect(series["state.line[1]"]).toEqual({ time: [2], value: [7] });
});

test("a model with nothing to trace says so, and a record that is no number is refused at its line", async () => {
  expect(codesOf(await trace({ simulate: () => 1 }))).toEqual(["nothing-traced"]);
  const { message } = await failureOf(trace({ simulate: () => new Simulation().record("wait", undefined) }));
  expect(message).toMatch(/finite number, but was given "wait" and undefined \(at .*trace.test.ts:\d+/);
});

test("names stay text in a spreadsheet and on a page", async () => {
  const result = await trace(shop, { set: { name: '=1+"<script>' } });
  expect(traceCsv(result).split("\n")[1]).toBe(`"'=1+""<script>.busy",0,1`);
  const page = await renderPage({ kind: "trace", result, subject: "shop", command: "monro trace shop" });
  expect(page).toContain("&#60;script&#62;.busy");
  expect(page).not.toContain("<script");
});

const box = new Sandbox();
afterAll(() => box.close());

test("the command writes the same points as JSON and as CSV", async () => {
  const { series } = JSON.parse(await box.json("trace mm1 --budget 5 --seed 2 --csv run.csv"));
  const rows = readFileSync(box.path("run.csv"), "utf8").trim().split("\n");
  expect(rows.slice(1, 6)).toEqual(series.result.value.map((value, i) => `"result",${i + 1},${value}`));
});
