import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
import { RandomSource } from "@monro/simulation";
import { describe, expect, test, vi } from "vitest";
import { fingerprintOf } from "./fingerprint.ts";
import { identify } from "./identify.ts";

describe("two models differ when they differ only in", () => {
  test.each(
    Object.entries({
      "a parameter": (x) => ({ parameters: { a: { start: 1, max: x } }, simulate: (p) => p.a }),
      "a constant": (x) => ({ simulate: () => x }),
      "a constant of a helper's helper": (x) => {
        const inner = () => x;
        const outer = () => inner();
        return { simulate: () => outer() };
      },
      "a helper's code": (x) => {
        const helper = x === 2 ? (a) => a + 1 : (a) => a - 1;
        return { simulate: (p) => helper(p.a) };
      },
      "a built-in function": (x) => {
        const pick = x === 2 ? Math.max : Math.min;
        return { simulate: (p) => pick(p.a, 0) };
      },
      "one element of a table": (x) => {
        const log = { durations: Float64Array.of(1, x, 5) };
        return { simulate: (_p, random) => random.empirical(log.durations) };
      },
      "an entry of a Map": (x) => {
        const rates = new Map([["day", x]]);
        return { simulate: () => rates.get("day") };
      },
      "a constant of a class": (x) => {
        class Server {
          speed() {
            return x;
          }
        }
        return { simulate: () => new Server().speed() };
      },
      "a static field": (x) => {
        class Server {
          busy = false;
        }
        Server.speed = x;
        return { simulate: () => Server.speed };
      },
      "a constant of an instance's method": (x) => {
        const server = new (class {
          speed() {
            return x;
          }
        })();
        return { simulate: () => server.speed() };
      },
      "a private field": (x) => {
        // A class in this file would count as monro's own.
        const Demand = new Function("return class { #means; constructor(m) { this.#means = [m]; } }")();
        const demand = new (class extends Demand {})(x);
        return { simulate: () => demand };
      },
      "a private static field": (x) => {
        const Demand = new Function(
          "return (x) => class { static #mean; static { this.#mean = x; x = 0; } static mean() { return this.#mean; } }",
        )()(x);
        return { simulate: () => Demand.mean() };
      },
      "a bound argument": (x) => ({ simulate: ((means) => means[0]).bind(null, [x]) }),
      "a bound this": (x) => ({
        simulate: function () {
          return this.mean;
        }.bind({ mean: x }),
      }),
      "the code of a bound function": (x) => ({ simulate: (x === 2 ? () => 1 : () => 0).bind(null) }),
      "a limit that only a condition reads": (x) => ({
        step(state) {
          if (state.queue > x) state.queue--;
        },
      }),
      "a constant whose name an inner function uses too": (x) => ({
        simulate: (p) => p.all.map((x) => x + 1)[0] * x,
      }),
      "a constant that goes into scratch space": (x) => {
        const scratch = [0];
        return {
          simulate() {
            scratch[0] = x;
            return scratch[0];
          },
        };
      },
      "a constant of a helper that works on outer variables": (x) => {
        let clock = 0;
        const reset = () => {
          clock = x;
        };
        return {
          simulate() {
            reset();
            return clock;
          },
        };
      },
      "a setting that stands beside a counter": (x) => {
        const settings = { rate: x, calls: 0 };
        return {
          simulate() {
            settings.calls++;
            return settings.rate;
          },
        };
      },
    }),
  )("%s", (_, make) => {
    expect(fingerprintOf(make(2))).toBe(fingerprintOf(make(2)));
    expect(fingerprintOf(make(2))).not.toBe(fingerprintOf(make(3)));
  });
});

test.each([
  () => process.env.MONRO_TEST_DEMAND,
  // biome-ignore lint/complexity/useLiteralKeys: this spelling is under test
  () => process.env["MONRO_TEST_DEMAND"],
  () => {
    const { MONRO_TEST_DEMAND = 1 } = process.env;
    return MONRO_TEST_DEMAND;
  },
])("the environment variable that %s reads counts, and no other does", (simulate) => {
  const under = (name, value) => {
    vi.stubEnv(name, value);
    return fingerprintOf({ simulate });
  };
  const first = under("MONRO_TEST_DEMAND", "2");
  expect(under("MONRO_TEST_OTHER", "7")).toBe(first);
  expect(under("MONRO_TEST_DEMAND", "7")).not.toBe(first);
  vi.unstubAllEnvs();
});

test("a private counter or cache does not count", () => {
  const meter = new Function(
    "return new (class { #calls = 0; #seen = []; note() { this.#seen.push(++this.#calls); } })",
  )();
  const model = { simulate: () => meter.note() };
  const before = fingerprintOf(model);
  model.simulate();
  expect(fingerprintOf(model)).toBe(before);
});

test("data that the fingerprint cannot see is told by seeded calls", async () => {
  const make = (mean) => {
    const key = {};
    const hidden = new WeakMap([[key, mean]]);
    return { parameters: { x: { start: 1 } }, simulate: (p, random) => p.x * random.normal(hidden.get(key), 1) };
  };
  expect(fingerprintOf(make(2))).toBe(fingerprintOf(make(7)));
  expect(await identify(make(2))).toEqual(await identify(make(2)));
  expect(await identify(make(2))).not.toEqual(await identify(make(7)));
});

test("layout and comments do not count", () => {
  const model = (body) => ({ simulate: new Function("p", body) });
  expect(fingerprintOf(model("return p['a']+1.0"))).toBe(fingerprintOf(model('// why\r\nreturn p["a"] + 1;')));
});

test("counters, caches and scratch space do not count", () => {
  let calls = 0;
  const stats = { runs: 0 };
  const cache = new Map();
  const scratch = new Float64Array(2);
  const remembered = (key) => cache.get(key) ?? cache.set(key, key * 2).get(key);
  const model = {
    simulate(p, random) {
      scratch[0] = random.uniform();
      stats.runs += 1;
      return scratch[0] + remembered(p.a) + 0 * ++calls * stats.runs;
    },
  };
  const before = fingerprintOf(model);
  model.simulate({ a: 1 }, new RandomSource({ seed: 1, batch: 0 }));
  expect([calls, cache.size]).toEqual([1, 1]);
  expect(fingerprintOf(model)).toBe(before);
});

test("what a model only reports to does not count", () => {
  const make = (onCall, file, limit) => ({
    simulate(p) {
      onCall();
      if (p.a > limit) throw new Error(file);
      console.log(file, p.a);
      if (p.a < 0) appendFileSync(file, "negative\n");
      return p.a;
    },
  });
  expect(fingerprintOf(make(() => 1, "a.log", 1))).toBe(fingerprintOf(make(() => 2, "b.log", 2)));
});

test("the number of the thread does not count", () => {
  const asking = (threadId) => ({ simulate: (p) => p.note(threadId) });
  const uninformed = { simulate: new Function("return (p) => p.note(threadId)")() };
  expect(fingerprintOf(asking(threadId))).not.toBe(fingerprintOf(asking(threadId + 1)));
  expect(fingerprintOf(asking(threadId))).toBe(fingerprintOf(uninformed));
});

test("cycles and long chains are no trouble", () => {
  const ring = { next: null };
  let head = ring;
  for (let link = 0; link < 20_000; link++) head = { next: head };
  ring.next = head;
  expect(fingerprintOf({ simulate: () => ring })).toMatch(/^[0-9a-f]{64}$/);
});
