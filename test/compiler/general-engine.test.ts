import { describe, expect, test } from "vitest";
import { Tracked } from "../../packages/engines/src/general/algebra.ts";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { ForwardDerivatives } from "../../packages/engines/src/general/derivatives/forward.ts";
import { liftModel } from "../../packages/engines/src/general/lift-model.ts";
import { NotCompilable, replayEngine } from "../../packages/engines/src/index.ts";
import { builtInModels } from "../../packages/models/src/index.ts";
import { Calendar, RandomSource } from "../../packages/simulation/src/index.ts";
import { compareWithReplay, expectSameRows, planOf, subjectOf } from "../support/engines.ts";

const everyLaw = {
  parameters: { x: { start: 1.3 }, y: { start: 0.4 } },
  simulate: ({ x, y }, random) => ({
    continuous:
      random.uniform(y, x) * random.stream("a").stream("b").exponential(x) +
      random.normal(x, y) * random.lognormal(y, y) +
      random.gamma(x, y) * random.weibull(x, y) +
      random.beta(x, y) * random.triangular(-y, y, x),
    discrete:
      Number(random.bernoulli(y)) +
      random.poisson(x) * random.binomial(5, y) +
      random.geometric(y) * random.categorical([x, y, 1, 2, x * y]) +
      random.empirical([x, y]),
  }),
};

test.each([
  [{ scored: "none" }, ["discrete-draw"]],
  [{ scored: "discrete" }, []],
  [{ scored: "all" }, ["moving-support"]],
  [{ scored: "discrete", streams: { "a/b": true } }, []],
  [{ scored: "all", laws: { uniform: false, triangular: false, exponential: false } }, []],
])("every law under the draw mode %j", (drawMode, kinds) => {
  const { run } = compareWithReplay(compileGeneral, everyLaw, { drawMode, tolerance: 1e-3 });
  expect([...new Set(run.discontinuities().map(({ kind }) => kind))]).toEqual(kinds);
});

test("a discontinuity names its code and line, and belongs to its own run", () => {
  const subject = subjectOf(builtInModels["age-replacement"].model);
  const engine = compileGeneral(subject);
  const [run, idle] = [engine.open(planOf(subject)), engine.open(planOf(subject))];
  run.next(1, 1);
  expect(run.discontinuities()).toEqual([
    { kind: "comparison", text: "life < p.age", place: expect.stringMatching(/age-replacement.ts:\d+$/) },
  ]);
  expect(idle.discontinuities()).toEqual([]);
});

test.each(["priority-queue", "open-jackson", "machine-repair", "group-replacement"])(
  "%s agrees with replay",
  (name) => {
    compareWithReplay(compileGeneral, builtInModels[name].model, {
      drawMode: { scored: "discrete" },
      calls: 50,
      tolerance: 1e-3,
    });
  },
);

describe("a chain on the tape", () => {
  // The closure hides part of the state, and `first` is used long after its segment of tape has been left.
  const model = {
    parameters: { rates: { start: [1.5, 1.7, 1.9] } },
    initial(p, random) {
      let smoothed = 0;
      return {
        waits: [0, 0, 0],
        first: random.exponential(p.rates[0]),
        steps: 0,
        smooth: (x) => (smoothed = 0.9 * smoothed + 0.1 * x),
      };
    },
    step(state, p, random) {
      state.waits = state.waits.map((wait, i) => Math.max(0, wait + random.exponential(1 / p.rates[i]) - 1));
      const late = ++state.steps % 2500 === 0 ? 1000 * state.first : 0;
      return { wait: state.smooth(state.waits[0] * state.waits[1]) + late, last: state.waits[2] };
    },
    regenerates: (state) => state.waits.every((wait) => wait === 0),
  };

  test.each([
    [1500, 1],
    [2, 2600],
  ])("agrees with replay over %i rows of %i steps", (rows, calls) => {
    const { run } = compareWithReplay(compileGeneral, model, { rows, calls, tolerance: 1e-3 });
    expect(run.discontinuities()).toEqual([]);
  });

  test("carries its derivative to a new theta, while another run goes on", () => {
    const subject = subjectOf(model);
    const engine = compileGeneral(subject);
    const [run, other, replay] = [engine, engine, replayEngine(subject)].map((each) => each.open(planOf(subject)));
    for (const theta of [
      [1.6, 1.7, 1.8],
      [1.4, 2, 2],
    ]) {
      expectSameRows(run.next(2, 400), replay.next(2, 400), 1e-3);
      other.next(1, 10);
      run.moveTo(theta);
      replay.moveTo(theta);
    }
  });
});

test("closed-over values are read anew for each engine", () => {
  let price = 2;
  const subject = subjectOf({ parameters: { x: { start: 1 } }, simulate: (p) => price * p.x });
  const slope = () => compileGeneral(subject).open(planOf(subject)).next(1, 1).slopes[0];
  expect(slope()).toBe(2);
  price = 5;
  expect(slope()).toBe(5);
});

describe("copying a state", () => {
  const table = [1, 2];
  class Stock {
    #level;
    constructor(level) {
      this.#level = level;
    }
    take() {
      return this.#level--;
    }
  }

  function start(initial, step = () => 0) {
    const lifted = liftModel(subjectOf({ parameters: { x: { start: 2 } }, initial, step }), new ForwardDerivatives());
    const random = new RandomSource({ seed: 1, batch: 0 });
    return { lifted, random, state: lifted.initial(lifted.parameters([new Tracked(2)]), random) };
  }

  test("keeps classes, private fields and aliases, and shares nothing that can change", () => {
    const { lifted, state, random } = start(
      (p) => {
        const stock = new Stock(p.x);
        return {
          stock,
          byName: new Map([["a", stock]]),
          levels: Float64Array.of(p.x),
          calendar: new Calendar(),
          table,
          double: (x) => 2 * x,
        };
      },
      ({ stock, byName, levels, calendar, double }) => {
        calendar.schedule(1, "tick");
        return double(stock.take()) + byName.get("a").take() + levels[0]++ + calendar.size;
      },
    );
    const copies = [10, 20].map((level) => lifted.copyState(state, () => level));
    const outputs = [0, 0, 1].map((which) => {
      const into = [];
      lifted.step(copies[which], lifted.parameters([2]), random, into);
      return into[0];
    });
    expect(outputs).toEqual([20 + 9 + 10 + 1, 16 + 7 + 11 + 2, 40 + 19 + 20 + 1]);
    expect(copies[0].table).toBe(state.table);
  });

  test.each([
    ["a closure", (p) => ({ read: () => p.x })],
    ["Array Iterator", (p) => ({ items: [p.x].values() })],
    ["a subarray", () => ({ part: new Float64Array(2).subarray(1) })],
  ])("refuses %s", (what, initial) => {
    const { lifted, state } = start(initial);
    expect(() => lifted.copyState(state, () => 0)).toThrow(
      expect.objectContaining({ constructor: NotCompilable, message: expect.stringContaining(what) }),
    );
  });
});
