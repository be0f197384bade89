import { lastValueFrom, of, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { auto } from "../../packages/monro/src/estimators.ts";
import { gradient, Simulation } from "../../packages/monro/src/index.ts";
import { expectAgreement, slopeOf } from "../support/agreement.ts";

/**
 * The mean over [0, horizon] of a reward on a Markov chain that starts in its first state, by uniformisation: the time
 * spent after k jumps of a Poisson clock is P(more than k jumps by the horizon) / rate.
 */
function transientMean({ start, moves, reward }, horizon, rate = 12) {
  let [chances, total, mass, above] = [new Map([[String(start), 1]]), 0, Math.exp(-rate * horizon), 1];
  for (let jumps = 0; jumps < 2 * rate * horizon + 20; jumps++) {
    above -= mass;
    mass *= (rate * horizon) / (jumps + 1);
    const next = new Map();
    const add = (state, chance) => chance > 1e-15 && next.set(String(state), (next.get(String(state)) ?? 0) + chance);
    for (const [key, chance] of chances) {
      const state = key.split(",").map(Number);
      total += (chance * reward(...state) * above) / rate;
      const out = moves(...state).filter(([speed]) => speed > 0);
      for (const [speed, ...to] of out) add(to, (chance * speed) / rate);
      add(state, chance * (1 - out.reduce((sum, [speed]) => sum + speed, 0) / rate));
    }
    chances = next;
  }
  return total / horizon;
}

/** The mean of a reward on a birth–death chain in the long run. */
function stationaryMean(birth, death, reward) {
  let [weight, total, sum] = [1, 0, 0];
  for (let n = 0; n < 200; n++) {
    total += weight;
    sum += weight * reward(n);
    weight *= birth(n) / death(n + 1);
  }
  return sum / total;
}

/** A long run in stretches. `build` gives a resource, and the objective is the time average of its line. */
const longRun = (start, build) => ({
  parameters: { mean: { start, min: 0.1, max: 2 } },
  initial(p, random) {
    const sim = new Simulation();
    return { sim, resource: build(sim, p, random) };
  },
  step({ sim, resource }) {
    const before = resource.meanWaiting * sim.now;
    sim.run(sim.now + 2);
    return (resource.meanWaiting * sim.now - before) / 2;
  },
});

const twoClasses = (preempt) =>
  longRun(0.5, (sim, p, random) => {
    const server = sim.resource(1);
    for (const [priority, rate] of [0.4, 0.6].entries()) {
      const stream = random.stream(`class ${priority}`);
      sim.arrivals(stream, rate, function* () {
        yield* server.use(stream.exponential(priority === 0 ? p.mean : 0.25), { priority, preempt });
      });
    }
    return server;
  });

/** Cobham's (1954) waits for two classes, and those of preemptive resume, turned into a line by Little's law. */
function twoClassLine(mean, preempt) {
  const [high, both] = [0.4 * mean, 0.4 * mean + 0.6 * 0.25];
  const residual = 0.4 * mean ** 2 + 0.6 * 0.25 ** 2;
  const lowWait = residual / ((1 - high) * (1 - both)) + (preempt ? (0.25 * high) / (1 - high) : 0);
  return (0.4 * (preempt ? 0.4 * mean ** 2 : residual)) / (1 - high) + 0.6 * lowWait;
}

const longRuns = {
  "Erlang A": {
    model: longRun(1, (sim, p, random) => {
      const agents = sim.resource(2);
      sim.arrivals(random, 2, function* () {
        const [talk, patience] = [random.exponential(p.mean), random.exponential(1)];
        if (!(yield* agents.acquire({ patience }))) return;
        yield* sim.wait(talk);
        agents.release();
      });
      return agents;
    }),
    exact: (mean) =>
      stationaryMean(
        () => 2,
        (n) => Math.min(n, 2) / mean + Math.max(n - 2, 0),
        (n) => Math.max(n - 2, 0),
      ),
  },
  priority: { model: twoClasses(false), exact: (mean) => twoClassLine(mean, false) },
  "priority with preemption": { model: twoClasses(true), exact: (mean) => twoClassLine(mean, true) },
  "machine repair": {
    model: longRun(1, (sim, p, random) => {
      const repairer = sim.resource(1);
      function* machine(stream) {
        for (;;) {
          yield* sim.wait(stream.exponential(3));
          yield* repairer.use(stream.exponential(p.mean));
        }
      }
      for (let i = 0; i < 4; i++) sim.start(machine(random.stream(`machine ${i}`)));
      return repairer;
    }),
    exact: (mean) =>
      stationaryMean(
        (n) => Math.max(4 - n, 0) / 3,
        () => 1 / mean,
        (n) => Math.max(n - 1, 0),
      ),
  },
};

describe.each(Object.entries(longRuns))("%s in the long run", (_, { model, exact }) => {
  test("has its formula's value and slope", async () => {
    const { start } = model.parameters.mean;
    const result = await gradient(model, { budget: 5e4, threads: 1 });
    expectAgreement(result.objective, exact(start), 0.05 * exact(start));
    expectAgreement(result.gradient.mean, slopeOf(exact, start), 0.14 * slopeOf(exact, start));
    expect(result.reason).toContain("the order of the simulation's events moves");
  });
});

const parameters = { mean: { start: 1, min: 0.5, max: 2 } };

const replications = {
  "blocking in tandem": {
    simulate(p, random) {
      const sim = new Simulation();
      const buffer = sim.store(1);
      let made = 0;
      function* first() {
        for (;;) {
          yield* sim.wait(random.stream("first").exponential(0.8));
          yield* buffer.put(0);
        }
      }
      function* second() {
        for (;;) {
          yield* buffer.get();
          yield* sim.wait(random.stream("second").exponential(p.mean));
          made++;
        }
      }
      sim.start(first());
      sim.start(second());
      sim.run(4);
      return made / 4;
    },
    // The state counts the parts past the first machine, with the one that blocks it.
    chain: (mean) => ({
      start: [0],
      moves: (n) => [
        [n < 3 ? 1 / 0.8 : 0, n + 1],
        [n > 0 ? 1 / mean : 0, n - 1],
      ],
      reward: (n) => (n > 0 ? 1 / mean : 0),
    }),
  },
  "a changing capacity": {
    simulate(p, random) {
      const sim = new Simulation();
      const staff = sim.resource(2);
      function* shifts() {
        for (let capacity = 0; ; capacity = 2 - capacity) {
          yield* sim.wait(random.stream("shifts").exponential(1));
          staff.setCapacity(capacity);
        }
      }
      sim.start(shifts());
      sim.arrivals(random, 2, function* () {
        yield* staff.use(random.exponential(p.mean));
      });
      sim.run(4);
      return staff.meanWaiting;
    },
    chain(mean) {
      const admitting = (n, busy, capacity) => [n, Math.max(busy, Math.min(n, capacity)), capacity];
      return {
        start: [0, 0, 2],
        moves: (n, busy, capacity) => [
          [2, ...admitting(n + 1, busy, capacity)],
          [busy / mean, ...admitting(n - 1, busy - 1, capacity)],
          [1, ...admitting(n, busy, 2 - capacity)],
        ],
        reward: (n, busy) => n - busy,
      };
    },
  },
};

describe.each(Object.entries(replications))("%s", (_, { simulate, chain }) => {
  const exact = (mean) => transientMean(chain(mean), 4, 8);
  const slope = slopeOf(exact, 1);

  test.each(["boundary", "likelihood-ratio", "finite-difference"])(
    "has its chain's value and slope by %s",
    async (estimator) => {
      const result = await gradient({ parameters, simulate }, { estimator, budget: 8e3, threads: 1 });
      expectAgreement(result.objective, exact(1), 0.03 * exact(1));
      expectAgreement(result.gradient.mean, slope, 0.15 * Math.abs(slope));
    },
  );
});

test("a stream of gradients follows theta, although processes keep the p that they were started with", async () => {
  const { model, exact } = longRuns["machine repair"];
  const thetas = of({ mean: 0.2 }, { mean: 1.5 });
  const [, { gradient: slope }] = await lastValueFrom(thetas.pipe(auto(model, { batch: 2e4 }), toArray()));
  // The slope at the first theta is under a third of this.
  expect(Math.abs(slope.mean / slopeOf(exact, 1.5) - 1)).toBeLessThan(0.5);
});
