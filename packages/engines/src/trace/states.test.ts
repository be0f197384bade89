import { openProblem, RandomSource } from "@monro/simulation";
import { expect, test } from "vitest";
import { liftModel } from "../general/lift-model.ts";
import { Recorder } from "./recorder.ts";
import { States } from "./states.ts";
import { Tape } from "./tape.ts";

class Counter {
  #count = 0;
  add() {
    return ++this.#count;
  }
}

function open(initial) {
  const problem = openProblem({ parameters: {}, initial, step: () => 0 }, {});
  const lifted = liftModel({ problem, outputs: null }, new Recorder(new Tape(0)));
  const states = new States(lifted);
  const state = lifted.initial(lifted.parameters([]), new RandomSource({ seed: 1, batch: 0 }));
  return { states, copy: () => states.copy(state, (tracked) => tracked.value) };
}

test("a copy keeps shared objects shared, cycles closed, and its own contents", () => {
  const { states, copy } = open((_p, random) => {
    const jobs = Array.from({ length: 30 }, () => ({ size: random.uniform(), owner: null }));
    const state = { jobs, first: jobs[0], byName: new Map([["last", jobs[29]]]), open: new Set([jobs[20]]) };
    state.loads = Float64Array.of(1, random.uniform());
    jobs[3].owner = state;
    return state;
  });
  const [one, other] = [copy(), copy()];
  expect(one.first).toBe(one.jobs[0]);
  expect(one.byName.get("last")).toBe(one.jobs[29]);
  expect(one.open.has(one.jobs[20])).toBe(true);
  expect(one.jobs[3].owner).toBe(one);
  expect(one.loads).not.toBe(other.loads);
  expect(one.loads[1]).toBeTypeOf("number");
  expect(one.jobs[5].size).toBeTypeOf("number");
  one.jobs[3].owner = other.jobs[3].owner = null;
  expect(states.areEqual(one, other)).toBe(true);
  one.jobs[29].size *= 1 + Number.EPSILON;
  expect(states.areEqual(one, other)).toBe(false);
});

test("private fields are copied and compared", () => {
  const { states, copy } = open(() => ({ counter: new Counter() }));
  const [one, other] = [copy(), copy()];
  expect(one.counter.add()).toBe(1);
  expect(states.areEqual(one, other)).toBe(false);
  expect(other.counter.add()).toBe(1);
  expect(states.areEqual(one, other)).toBe(true);
});

test("a getter stays a getter", () => {
  const { copy } = open(() => ({
    count: 1,
    get twice() {
      return 2 * this.count;
    },
  }));
  expect(Object.assign(copy(), { count: 4 }).twice).toBe(8);
});
