import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate, gradient, Simulation } from "../../packages/monro/src/index.ts";
import { codesOf, failureOf } from "../support/agreement.ts";

const lines = readFileSync(new URL(import.meta.url), "utf8").split("\n");

/** A model that starts these processes, with two resources and two stores to hand. */
const modelOf = (...processes) => ({
  parameters: { mean: { start: 1, min: 0.5 } },
  simulate(p, random) {
    const sim = new Simulation();
    const [a, b] = [sim.resource(1, "a"), sim.resource(1, "b")];
    const kit = { sim, p, random, a, b, inbox: sim.store(1, "inbox"), outbox: sim.store(1) };
    for (const process of processes) sim.start(process(kit));
    sim.run(20);
    return p.mean;
  },
});

const mistakes = {
  *"time must be a number, 0 or more, but it is -1"({ sim }) {
    yield* sim.wait(-1); // at fault
  },
  *'this process holds no unit of "a"'({ a }) {
    yield* a.use(1);
    a.release(); // at fault
  },
  *"yield where it needs yield*. Write yield* sim.wait"({ sim }) {
    yield* sim.wait(1);
    yield sim.wait(1); // at fault
  },
  *"resource.acquire was called without yield*"({ sim, a }) {
    a.acquire(); // at fault
    yield* sim.wait(1);
  },
  *"sim.wait was called without yield*"({ sim, random }) {
    yield* sim.wait(1);
    // So rare that compiled code meets it first.
    if (random.uniform() < 0.002) sim.wait(1); // at fault
  },
  *"Processes loop with no time passing: the clock stays at 0"({ sim }) {
    for (;;) yield* sim.wait(0); // at fault
  },
};

test.each(Object.entries(mistakes))("%s, at the user's line", async (expected, process) => {
  const { message } = await failureOf(gradient(modelOf(process), { budget: 1e4, threads: 1 }));
  expect(message).toContain(expected);
  expect(lines[/misuse\.test\.ts:(\d+)/.exec(message)[1] - 1]).toMatch(/at fault$/);
});

describe("a run that ends with processes waiting", () => {
  const warningsOf = (...processes) => evaluate(modelOf(...processes), { budget: 2000, threads: 1, engine: "replay" });
  function* ticking({ sim }) {
    for (;;) yield* sim.wait(5);
  }
  const taking = (first, second) =>
    function* (kit) {
      yield* kit.sim.wait(kit.random.exponential(2));
      yield* kit[first].acquire();
      yield* kit.sim.wait(1);
      yield* kit[second].use(1);
      kit[first].release();
    };
  function* keeping({ a }) {
    yield* a.acquire();
  }
  const relaying = (from, to) =>
    function* (kit) {
      for (;;) yield* kit[to].put(yield* kit[from].get());
    };

  test.each([
    ["resources taken in opposite orders", [taking("a", "b"), taking("b", "a"), ticking], '1 at the resource "b"'],
    ["a forgotten release", [keeping, keeping, ticking], "ended without release()"],
    ["two that wait for each other", [relaying("inbox", "outbox"), relaying("outbox", "inbox")], "an unnamed store"],
  ])("is warned of for %s", async (_, processes, expected) => {
    const { warnings } = await warningsOf(...processes);
    expect(warnings.find(({ code }) => code === "deadlock").message).toContain(expected);
  });

  function* sending({ inbox }) {
    yield* inbox.put(1);
  }
  function* working({ sim, a }) {
    yield* a.acquire();
    yield* sim.wait(30);
  }
  test.each([
    ["resources taken in one order", [taking("a", "b"), taking("a", "b")]],
    ["an idle server", [sending, relaying("inbox", "outbox")]],
    ["a queue at closing time", [working, working]],
  ])("is not for %s", async (_, processes) => {
    expect(codesOf(await warningsOf(...processes))).not.toContain("deadlock");
  });
});
