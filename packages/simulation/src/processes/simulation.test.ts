// biome-ignore-all lint/correctness/useYield: a process need not wait
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RandomSource } from "../random/random-source.ts";
import { Simulation } from "./simulation.ts";

/** Runs what `build` starts, and gives its notes as "time text". */
function logOf(build, until = Infinity) {
  const sim = new Simulation();
  const log = [];
  const at = (time, body) =>
    sim.start(
      (function* () {
        if (time > 0) yield* sim.wait(time);
        yield* body();
      })(),
    );
  build({ sim, at, note: (text) => log.push(`${sim.now} ${text}`) });
  sim.run(until);
  return log;
}

test("events come in order of time, and at one time in the order in which they were scheduled", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(6), fc.boolean()), { maxLength: 40 }), (plans) => {
      const log = logOf(({ at, sim, note }) => {
        const processes = plans.map(([time], i) =>
          at(0, function* () {
            if ((yield* sim.wait(time + 1)) === 0) note(i);
          }),
        );
        at(0.5, function* () {
          for (const [i, [, isCancelled]] of plans.entries()) if (isCancelled) processes[i].interrupt();
        });
      });
      const kept = [...plans.entries()].filter(([, plan]) => !plan[1]).sort((a, b) => a[1][0] - b[1][0]);
      expect(log).toEqual(kept.map(([i, [time]]) => `${time + 1} ${i}`));
    }),
    { seed: 1 },
  );
});

test("a run stops at its time, leaves the events of that time, and can go on", () => {
  const sim = new Simulation();
  const server = sim.resource(2);
  sim.start(
    (function* () {
      yield* server.use(4);
    })(),
  );
  sim.run(4);
  expect([sim.now, server.busy, server.utilisation]).toEqual([4, 1, 0.5]);
  sim.run(16);
  expect([sim.now, server.busy, server.utilisation]).toEqual([16, 0, 0.125]);
});

test("what a run left at its last instant comes before what is set off between runs", () => {
  const log = logOf(({ sim, at, note }) => {
    const signal = sim.signal();
    at(0, function* () {
      note(yield* signal.wait());
    });
    at(4, function* () {
      note("timer");
    });
    sim.run(4);
    signal.fire();
  });
  expect(log).toEqual(["4 timer", "4 true"]);
});

test("a line is served by priority and then by coming, and the impatient leave it", () => {
  const log = logOf(({ sim, at, note }) => {
    const desk = sim.resource(1);
    const visit = (name, options) =>
      function* () {
        if (!(yield* desk.acquire(options))) return note(`${name} leaves`);
        note(name);
        yield* sim.wait(10);
        desk.release();
      };
    at(0, visit("a"));
    at(1, visit("b", { priority: 2 }));
    at(2, visit("c", { priority: 1, patience: 3 }));
    at(3, visit("d", { priority: 1, patience: 7 }));
    at(4, visit("e", { priority: 1 }));
    at(6, visit("f", { patience: 0 }));
  });
  expect(log).toEqual(["0 a", "5 c leaves", "6 f leaves", "10 d", "20 e", "30 b"]);
});

test("a preempted use resumes ahead of its equals, and an interrupted one gives the time left", () => {
  const log = logOf(({ sim, at, note }) => {
    const machine = sim.resource(1);
    const job = (name, time, priority) =>
      function* () {
        note(`${name} ${yield* machine.use(time, { priority, preempt: true })}`);
      };
    at(0, job("a", 5, 1));
    const b = at(1, job("b", 5, 1));
    at(2, job("urgent", 2, 0));
    const c = at(3, job("c", 4, 1));
    at(9, function* () {
      c.interrupt();
      b.interrupt();
      yield* b.end();
      note(`busy ${machine.busy}`);
    });
  });
  expect(log).toEqual(["4 urgent 0", "7 a 0", "9 c 4", "9 b 3", "9 busy 0"]);
});

test("holders finish when the capacity falls, and the line moves when it rises", () => {
  const log = logOf(({ sim, at, note }) => {
    const staff = sim.resource(2);
    for (const name of "abcd")
      at(0, function* () {
        yield* staff.use(10);
        note(name);
      });
    at(5, function* () {
      staff.setCapacity(0);
      yield* sim.wait(15);
      staff.setCapacity(2);
      note(`mean waiting ${staff.meanWaiting}`);
    });
  });
  expect(log).toEqual(["10 a", "10 b", "20 mean waiting 2", "30 c", "30 d"]);
});

test("a unit counts for utilisation for as long as it is there, whatever the capacity does", () => {
  const changes = fc.array(fc.constantFrom(0, 1, 2, 3, Infinity), { maxLength: 8 });
  fc.assert(
    fc.property(changes, (capacities) => {
      // The line is never empty, so no unit is ever idle.
      logOf(({ sim, at }) => {
        const staff = sim.resource(2);
        for (let job = 0; job < 30; job++) at(0, () => staff.use(2.5));
        at(1, function* () {
          for (const capacity of capacities) {
            expect(staff.utilisation).toBe(1);
            staff.setCapacity(capacity);
            yield* sim.wait(1);
            if (capacity === Infinity) break;
          }
          expect(staff.utilisation).toBe(1);
        });
      });
    }),
    { seed: 1 },
  );
});

test("nobody preempts a unit of a resource that has closed", () => {
  const log = logOf(({ sim, at, note }) => {
    const desk = sim.resource(1);
    const customer = (name, priority) =>
      function* () {
        yield* desk.use(4, { priority, preempt: true });
        note(name);
      };
    at(0, customer("routine", 1));
    at(2, customer("urgent", 0));
    at(1, function* () {
      desk.setCapacity(0);
      yield* sim.wait(9);
      desk.setCapacity(1);
    });
  });
  expect(log).toEqual(["4 routine", "14 urgent"]);
});

test.each([
  [0, ["5 put 0", "6 put 1", "7 put 2"]],
  [2, ["0 put 0", "0 put 1", "5 put 2"]],
])("a store of %i blocks its putter, and keeps the order of its items", (capacity, puts) => {
  const log = logOf(({ sim, at, note }) => {
    const store = sim.store(capacity);
    at(0, function* () {
      for (let i = 0; i < 3; i++) {
        yield* store.put(i);
        note(`put ${i}`);
      }
    });
    at(5, function* () {
      for (;;) {
        note(`got ${yield* store.get()}`);
        yield* sim.wait(1);
      }
    });
  });
  expect(log.filter((line) => line.includes("put"))).toEqual(puts);
  expect(log.filter((line) => line.includes("got"))).toEqual(["5 got 0", "6 got 1", "7 got 2"]);
});

test("a level serves whole amounts in order, and a signal wakes those who wait", () => {
  const log = logOf(({ sim, at, note }) => {
    const [tank, low] = [sim.level(3, 10), sim.signal()];
    for (const amount of [5, 1])
      at(1, function* () {
        low.fire();
        yield* tank.get(amount);
        note(`took ${amount}`);
      });
    at(0, function* () {
      note(yield* low.wait({ patience: 0.5 }));
      note(yield* low.wait());
      yield* sim.wait(2);
      yield* tank.put(7);
      note(`left ${tank.amount}`);
    });
  });
  expect(log).toEqual(["0.5 false", "1 true", "3 left 4", "3 took 5", "3 took 1"]);
});

test("a unit can be handed to a process that its holder starts, and an early interrupt is not lost", () => {
  const log = logOf(({ sim, at, note }) => {
    const worker = sim.resource(1);
    at(0, function* () {
      for (let i = 0; i < 2; i++) {
        yield* worker.acquire();
        const child = at(0, function* () {
          note(yield* sim.wait(3));
          worker.release();
        });
        if (i === 1) child.interrupt();
      }
    });
  });
  expect(log).toEqual(["3 0", "3 3"]);
});

test("arrivals follow rates that repeat, with one uniform each", () => {
  const [sim, random, counts] = [new Simulation(), new RandomSource({ seed: 1, batch: 0 }), [0, 0, 0]];
  sim.arrivals(random, { rates: [2, 0, 0.1], period: 0.5 }, function* () {
    counts[Math.floor(sim.now / 0.5) % 3]++;
  });
  sim.run(30_000);
  expect(Math.abs(counts[0] - 20_000)).toBeLessThan(4 * Math.sqrt(20_000));
  expect(counts[1]).toBe(0);
  expect(Math.abs(counts[2] - 1000)).toBeLessThan(4 * Math.sqrt(1000));
  expect(random.draws).toBe(counts[0] + counts[2] + 1);
  expect(
    logOf(({ sim }) => [0, { rates: [0], period: 1 }].map((rate) => sim.arrivals(random, rate, () => {}))),
  ).toEqual([]);
});

describe("misuse", () => {
  const random = new RandomSource({ seed: 1, batch: 0 });
  test.each([
    [(sim) => sim.wait(1), "sim.wait works only inside a process"],
    [(sim) => sim.resource(1.5), "capacity must be a whole number, 0 or more, but it is 1.5"],
    [(sim) => sim.level(3, 2), "within the capacity, 2, but it is 3"],
    [(sim) => sim.start(function* () {}), "sim.start(customer())"],
    [(sim) => sim.run(-1), "until must be a time from now on"],
    [(sim) => sim.arrivals(random, -1, function* () {}), "rate must be a number, 0 or more"],
    [(sim) => sim.arrivals(random, { rates: [1], period: 0 }, function* () {}), "period must be"],
    [(sim) => sim.arrivals(random, [1, 2], function* () {}), "rates must be a list"],
    [(sim) => [sim.start((async function* () {})()), sim.run()], "not async"],
  ])("%s", (misuse, message) => {
    expect(() => misuse(new Simulation())).toThrow(message);
  });
});
