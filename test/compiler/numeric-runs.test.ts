import { describe, expect, test } from "vitest";
import { replayEngine } from "../../packages/engines/src/index.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { mm1, tandem } from "../../packages/models/src/index.ts";
import { expectSameRows, planOf, subjectOf } from "../support/engines.ts";
import { chain, replications } from "../support/numeric.ts";

describe("the tape gives the row sums of forward mode for", () => {
  const models = {
    "a tandem line, over many laps of the ring": [tandem, 150_000],
    "a clock that moves with theta and cancels": [
      chain(
        () => ({ now: 0, free: 0 }),
        (queue, p, random) => {
          queue.now += random.exponential(p.y);
          queue.free = Math.max(queue.free, queue.now) + random.exponential(p.x);
          return 0.3 * (queue.free - queue.now);
        },
      ),
      60_000,
    ],
    "a state that fades, and one that keeps what initial gave it": [
      chain(
        (p, random) => ({ level: random.normal(p.x, 1), gain: p.y * p.y }),
        (state, p, random) => {
          state.level = 0.99 * state.level + state.gain * random.exponential(p.x);
          return { level: state.level, count: random.poisson(p.x + state.level / 100) };
        },
      ),
      30_000,
    ],
    "a state that never forgets": [
      chain(
        (p) => ({ total: p.y }),
        (state, p, random) => {
          state.total += random.exponential(p.x);
          return state.total;
        },
      ),
      600_000,
    ],
    "a replication that is longer than the tape": [
      replications((p, random) => {
        let total = p.y;
        for (let n = random.bernoulli(0.2) ? 2_200_000 : 5; n > 0; n--) total += random.exponential(p.x);
        return total;
      }),
      2,
    ],
  };
  test.each(Object.entries(models))("%s", (_name, [model, calls]) => {
    const subject = subjectOf(model);
    const plan = planOf(subject, { scored: "discrete" });
    const [tape, forward] = ["tape", "forward"].map((mode) => compileNumeric(subject, { mode }).open(plan));
    for (const request of [
      [1, 1],
      [3, calls],
      [5, 1],
    ])
      expectSameRows(tape.next(...request), forward.next(...request), 1e-8);
  });
});

describe.each(["forward", "tape"])("in %s mode", (mode) => {
  const keepsItsStart = chain(
    (p) => ({ wait: 0, fee: 2 * p.x }),
    (queue, p, random) => {
      queue.wait = Math.max(0, queue.wait + random.exponential(p.x) - random.stream("gaps").exponential(p.y));
      return queue.wait + queue.fee + random.uniform();
    },
  );
  const forms = { "a chain": keepsItsStart, replications: replications((p, random) => p.y * random.exponential(p.x)) };

  test.each(Object.entries(forms))(
    "runs of %s can take turns on one engine, and move to another theta",
    (_name, model) => {
      const subject = subjectOf(model);
      const plans = [3, 8].map((first) => ({ ...planOf(subject), first }));
      const [runs, replays] = [compileNumeric(subject, { mode }), replayEngine(subject)].map((engine) =>
        plans.map((plan) => engine.open(plan)),
      );
      for (let turn = 0; turn < 8; turn++) {
        const [run, replay] = [runs[turn % 2], replays[turn % 2]];
        if (turn > 3) for (const each of [run, replay]) each.moveTo([0.6 + turn / 50, 1.2]);
        expectSameRows(run.next(3, 37 + turn), replay.next(3, 37 + turn));
      }
    },
  );
});

test("rows of one step count regenerations as replay does, beyond what fits in the heap at once", () => {
  const subject = subjectOf(mm1);
  const [rows, replayed] = [compileNumeric(subject), replayEngine(subject)].map((engine) =>
    engine.open(planOf(subject)).next(2500, 1),
  );
  expectSameRows(rows, replayed);
  expect(new Set(rows.regenerations)).toEqual(new Set([0, 1]));
});

test("the counted cost of a gradient does not grow with the number of parameters", () => {
  const rates = { start: new Array(40).fill(2), min: 1.1, max: 5 };
  const engine = compileNumeric(subjectOf({ ...tandem, parameters: { ...tandem.parameters, rates } }));
  expect(engine.operationsPerCall(undefined)).toBe(1);
  expect(engine.operationsPerCall({ scored: "none" })).toBeGreaterThan(1);
  expect(engine.operationsPerCall({ scored: "none" })).toBeLessThan(2);
});

test.each(["forward", "tape"])("in %s mode, a field that starts as null keeps its number between steps", (mode) => {
  const step = (state, p, random) => {
    const before = state.last ?? 0;
    if (random.bernoulli(0.1)) state.last = p.x;
    const size = random.exponential(p.y);
    if (random.bernoulli(0.1)) state.size = size;
    return before * (state.size ?? 1);
  };
  const subject = subjectOf(chain(() => ({ last: null, size: null }), step));
  const [run, replay] = [compileNumeric(subject, { mode }), replayEngine(subject)].map((engine) =>
    engine.open(planOf(subject)),
  );
  for (let request = 0; request < 3; request++) expectSameRows(run.next(2, 40), replay.next(2, 40));
});
