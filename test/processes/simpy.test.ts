import { expect, test } from "vitest";
import { Simulation } from "../../packages/simulation/src/index.ts";
import recorded from "./simpy/events.json" with { type: "json" };

/** The models of simpy/record.py, line for line. */
const models = {
  bank(sim, note, customers) {
    const tellers = sim.resource(2);
    function* customer(name, priority, patience, service) {
      if (!(yield* tellers.acquire({ priority, patience }))) return note(`${name} gives up`);
      note(`${name} is served`);
      yield* sim.wait(service);
      note(`${name} leaves`);
      tellers.release();
    }
    function* source() {
      for (const [name, [gap, ...needs]] of customers.entries()) {
        if (gap > 0) yield* sim.wait(gap);
        note(`${name} arrives`);
        sim.start(customer(name, ...needs));
      }
    }
    sim.start(source());
  },

  shop(sim, note, machines) {
    const repairer = sim.resource(1);
    const broken = new Set();
    function* machine(name, work) {
      for (let time of work) {
        while (time > 0) {
          time = yield* sim.wait(time);
          if (!hit.delete(name)) continue;
          note(`${name} fails`);
          broken.add(name);
          yield* repairer.use(3, { priority: 1, preempt: true });
          broken.delete(name);
          note(`${name} is repaired`);
        }
        note(`${name} makes a part`);
      }
      broken.add(name);
    }
    // A failure at the very end of a wait leaves no time, so the wait's result alone would not show it.
    const hit = new Set();
    function* failures(name, process, lives) {
      for (const life of lives) {
        yield* sim.wait(life);
        if (!broken.has(name) && process.interrupt()) hit.add(name);
      }
    }
    function* otherWork() {
      for (let job = 0; job < 8; job++) {
        yield* repairer.use(7, { priority: 2 });
        note("other work is done");
      }
    }
    for (const [name, { work, lives }] of machines.entries())
      sim.start(failures(name, sim.start(machine(name, work)), lives));
    sim.start(otherWork());
  },

  line(sim, note, jobs) {
    const [buffer, paint] = [sim.store(2), sim.level(6, 12)];
    function* cutter() {
      for (const [name, [cut]] of jobs.entries()) {
        yield* sim.wait(cut);
        yield* buffer.put(name);
        note(`${name} is cut`);
      }
    }
    function* painter() {
      for (;;) {
        const name = yield* buffer.get();
        yield* paint.get(jobs[name][2]);
        note(`${name} has paint`);
        yield* sim.wait(jobs[name][1]);
        note(`${name} is painted`);
      }
    }
    function* supplier() {
      for (let delivery = 0; delivery < 40; delivery++) {
        yield* sim.wait(4);
        yield* paint.put(5);
        note("paint is delivered");
      }
    }
    for (const process of [cutter, painter, supplier]) sim.start(process());
  },
};

function eventsOf(name, inputs) {
  const sim = new Simulation();
  const events = [];
  models[name](sim, (text) => events.push([sim.now, text]), inputs);
  sim.run();
  return events;
}

test.each(Object.keys(models))("the %s has the events that SimPy gave, in the same order", (name) => {
  const { inputs, events } = recorded.fine[name];
  expect(eventsOf(name, inputs)).toEqual(events);
  expect(new Set(events.map(([time]) => time)).size).toBeLessThan(0.9 * events.length);
});

// SimPy takes an extra event to hand over a unit or an item, so an unrelated event of that instant can slip in between.
test.each(Object.keys(models))("in whole numbers, the %s has SimPy's events at each instant", (name) => {
  const { inputs, events } = recorded.whole[name];
  expect(eventsOf(name, inputs).map(String).sort()).toEqual(events.map(String).sort());
});
