import { check, gradient } from "monro";
import { describe, expect, test } from "vitest";
import { NotCompilable, replayEngine } from "../../packages/engines/src/index.ts";
import type { Memory } from "../../packages/engines/src/numeric/backend/backend.ts";
import { fastest } from "../../packages/engines/src/numeric/backend/fastest.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { compareWithReplay, expectSameRows, planOf, subjectOf } from "../support/engines.ts";
import { chain, expectAsReplay, replications } from "../support/numeric.ts";
import { chainModels, replicationModels } from "./object-models.js";

const drawMode = { scored: "discrete" };
const inMode = (mode) => (subject) => compileNumeric(subject, { mode });

describe("the numeric compiler agrees with replay on", () => {
  // Enough calls for several collections. Each model takes one of the two modes, as compiling is most of the cost.
  const modes = ["forward", "tape"];
  test.each(Object.entries(replicationModels).map((entry, i) => [...entry, modes[i % 2]]))(
    "%s",
    (_name, simulate, mode) => {
      compareWithReplay(inMode(mode), replications(simulate), { drawMode, calls: 60, tolerance: 1e-3 });
    },
  );

  test.each(Object.entries(chainModels).map((entry, i) => [...entry, modes[(i + 1) % 2]]))(
    "%s",
    (_name, { initial, step }, mode) => {
      compareWithReplay(inMode(mode), chain(initial, step), { drawMode, calls: 1000, tolerance: 1e-3 });
    },
  );

  test("an array that outgrows the first memory, on both backends and in both modes", () => {
    const simulate = (p, random) => {
      const jobs = [];
      // Replay's `unshift` moves every item, so only some come in at the front.
      while (jobs.length < 30_000) {
        const job = { size: random.exponential(p.x) };
        if (jobs.length % 100 === 0) jobs.unshift(job);
        else jobs.push(job);
      }
      return jobs.reduce((total, { size }) => 0.999 * total + size, 0);
    };
    expectAsReplay(replications(simulate), { calls: 1 });
  });
});

test("chains with objects can take turns on one engine, and move to another theta", () => {
  const { initial, step } = chainModels["a state whose arrays are replaced in each step"];
  const subject = subjectOf(chain(initial, step));
  const plans = [3, 8].map((first) => ({ ...planOf(subject), first }));
  const [runs, replays] = [compileNumeric(subject), replayEngine(subject)].map((engine) =>
    plans.map((plan) => engine.open(plan)),
  );
  for (let turn = 0; turn < 8; turn++) {
    const [run, replay] = [runs[turn % 2], replays[turn % 2]];
    if (turn > 3) for (const each of [run, replay]) each.moveTo([0.6 + turn / 50, 1.2]);
    expectSameRows(run.next(2, 300), replay.next(2, 300));
  }
});

test.each(["a chain", "one long replication"])("garbage is freed within %s", (form) => {
  const initial = () => ({ last: { size: 0, next: null }, jobs: new Map() });
  const step = (state, p, random) => {
    state.last = state.last.next = { size: random.exponential(p.x), next: null };
    state.jobs.set(state.last, [p.y]);
    if (state.jobs.size > 20) state.jobs.delete(state.jobs.keys().next().value);
    return state.last.size;
  };
  const simulate = (p, random) => {
    let total = 0;
    for (let i = 0, state = initial(); i < 1e6; i++) total += step(state, p, random);
    return total;
  };
  let memory: Memory;
  const backend = (routines, size) => {
    memory = fastest(routines, size);
    return memory;
  };
  const subject = subjectOf(form === "a chain" ? chain(initial, step) : replications(simulate));
  const { outputs } = compileNumeric(subject, { backend, mode: "forward" })
    .open(planOf(subject))
    .next(1, form === "a chain" ? 1e6 : 1);
  expect(outputs[0] / 1e6).toBeCloseTo(0.7, 2);
  // Without collection it would take more than 2e7.
  expect(memory.heap.length).toBeLessThan(2e5);
});

describe("it refuses rather than guesses at", () => {
  const some = (random) => Array.from({ length: 2 + random.poisson(3) }, () => random.poisson(1));
  function* count() {
    for (let i = 0; ; i++) yield i;
  }
  const refused = {
    "a sort as texts": (p, random) => p.x * some(random).sort()[0],
    "a sort whose comparison contradicts itself": (p, random) => p.x * some(random).sort((a, b) => (a > b ? 1 : -1))[0],
    "a shuffle by sort": (p, random) => p.x * some(random).sort(() => random.uniform() - 0.5)[0],
    "a generator that a loop has closed": (p) => {
      const numbers = count();
      for (const n of numbers) if (n > 2) break;
      return p.x * numbers.next().done;
    },
    "a pause within try": (p) => {
      function* guarded() {
        try {
          yield p.x;
        } finally {
          total++;
        }
      }
      let total = 0;
      for (const x of guarded()) return x + total;
    },
    "the keys of a record that may have gained one": (p, random) => {
      const job = { size: p.x };
      if (random.bernoulli(0.5)) job.late = true;
      return Object.keys(job).length;
    },
    "a function that calls itself at random": (p, random) => {
      const family = () => (random.bernoulli(0.3) ? family() + family() : p.x);
      return family();
    },
  };
  test.each(Object.entries(refused))("%s", (_name, simulate) => {
    const subject = subjectOf(replications(simulate));
    expect(() => compileNumeric(subject).open(planOf(subject)).next(1, 300)).toThrow(NotCompilable);
  });
});

test.each([
  ["numbers by their size is a kink", (xs) => xs.sort((a, b) => b - a)[1], []],
  ["records may jump", (xs) => xs.map((x, i) => ({ x, i })).sort((a, b) => a.x - b.x)[0].i, ["comparison"]],
])("sorting %s", (_name, use, kinds) => {
  const simulate = (p, random) => use([p.y, random.exponential(p.x), random.uniform()]);
  const { run } = compareWithReplay(compileNumeric, replications(simulate));
  expect(run.discontinuities().map(({ kind }) => kind)).toEqual(kinds);
});

describe("a result says which compiler ran", () => {
  const modelWith = (more) => ({
    parameters: { x: { start: 1, min: 0.1 } },
    simulate: (p, random) => random.exponential(p.x) + more(random),
  });
  const beyond = (random) => [1, 2][random.poisson(0.5)] ?? 0;

  test("and none on replay", async () => {
    const model = modelWith(() => new Set([1]).size);
    expect(await gradient(model, { budget: 1e3 })).toMatchObject({ engine: "compiled", compiler: "fast" });
    expect(await gradient(model, { budget: 1e3, engine: "replay" })).not.toHaveProperty("compiler");
  });

  test.each([
    ["when compiling", () => Number(new WeakSet().has(beyond)), /WeakSet/],
    ["only when running", beyond, /an index lies outside/],
  ])("and check names the line that the fast one refused %s", async (_when, more, reason) => {
    const result = await check(modelWith(more), { budget: 2e4 });
    expect(result).toMatchObject({ engine: "compiled", compiler: "general" });
    expect(result.notFast.reason).toMatch(reason);
    expect(result.notFast.place).toMatch(/numeric-objects.test.ts:\d+$/);
  });
});
