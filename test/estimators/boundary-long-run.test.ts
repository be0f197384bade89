import { Calendar, gradient } from "monro";
import { groupReplacement, inventory, mm1k } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf, slopeOf } from "../support/agreement.ts";
import { finiteQueueCost } from "../support/finite-queue.ts";
import { offFastPath } from "../support/off-fast-path.ts";

const { exp } = Math;

const boundaryOf = (model, budget, options = {}) =>
  gradient(model, { estimator: "boundary", seed: 1, budget, ...options });

describe("chains whose two copies meet", () => {
  test("(s,S) inventory", async () => {
    const period = (y) => y - 10 + 100 * exp(-y / 10);
    const area = (y) => (y * y) / 2 - 10 * y - 1000 * exp(-y / 10);
    const cost = (s, S) => (20 + period(S) + (area(S) - area(s)) / 10) / (1 + (S - s) / 10);
    const { gradient } = await boundaryOf(inventory, 150_000);
    expectAgreement(
      gradient.s,
      slopeOf((s) => cost(s, 15), 5),
      0.025,
    );
    expectAgreement(
      gradient.S,
      slopeOf((S) => cost(5, S), 15),
      0.025,
    );
  });

  test("a group that is always renewed whole, where the jump comes after the min that causes it", async () => {
    const rate = (age) => {
      let length = 0;
      for (let k = 0.5; k < 1000; k++) length += (age / 1000) * exp(-5 * ((k * age) / 1000) ** 3);
      return (7 + 4 * (1 - exp(-5 * age ** 3))) / length;
    };
    const { gradient } = await boundaryOf(groupReplacement, 40_000, { set: { age: 0.45 }, fix: { opportunityAge: 0 } });
    expectAgreement(gradient.age, slopeOf(rate, 0.45), 0.4);
  });

  test("a group with two thresholds, against differences", async () => {
    const [own, other] = await Promise.all([
      boundaryOf(groupReplacement, 200_000),
      boundaryOf(groupReplacement, 1_000_000, { estimator: "finite-difference", seed: 2 }),
    ]);
    for (const name of ["age", "opportunityAge"]) {
      const [a, b] = [own.gradient[name], other.gradient[name]];
      expectAgreement({ value: a.value, stderr: Math.hypot(a.stderr, b.stderr) }, b.value, 4);
    }
  });

  test("one copy may be a step ahead of the other", async () => {
    const { gradient } = await boundaryOf(
      {
        parameters: { limit: { start: 1, min: 0.1 } },
        initial: () => ({ working: true }),
        step(unit, p, random) {
          const wasWorking = unit.working;
          const life = wasWorking ? random.exponential(1) : Infinity;
          unit.working = life > p.limit;
          return wasWorking ? 0 : 1;
        },
      },
      60_000,
    );
    expectAgreement(
      gradient.limit,
      slopeOf((t) => (1 - exp(-t)) / (2 - exp(-t)), 1),
      0.004,
    );
  });
});

describe("states with absolute clocks, which never meet", () => {
  test("the share of long sojourns", async () => {
    const { gradient } = await boundaryOf(
      {
        parameters: { service: { start: 0.5, min: 0.1, max: 0.9 }, limit: { start: 1.5, min: 0 } },
        initial: () => ({ now: 0, free: 0 }),
        step(queue, p, random) {
          queue.now += random.exponential(1);
          queue.free = Math.max(queue.now, queue.free) + random.exponential(p.service);
          return queue.free - queue.now > p.limit ? 1 : 0;
        },
      },
      100_000,
    );
    expectAgreement(gradient.service, 6 * exp(-1.5), 0.1);
    expectAgreement(gradient.limit, -exp(-1.5), 0.01);
  });

  test("Erlang's loss formula, on a calendar", async () => {
    const { gradient } = await boundaryOf(
      {
        parameters: { holding: { start: 1, min: 0.1 } },
        initial() {
          const calendar = new Calendar();
          calendar.schedule(0, "call");
          return { calendar, busy: 0 };
        },
        step(trunk, p, random) {
          const isCall = trunk.calendar.next() === "call";
          const lost = isCall && trunk.busy === 2;
          if (isCall) trunk.calendar.schedule(random.exponential(1), "call");
          if (isCall && !lost) trunk.calendar.schedule(random.uniform(0, 2 * p.holding), "end");
          if (!lost) trunk.busy += isCall ? 1 : -1;
          return { lost: Number(lost), calls: Number(isCall) };
        },
        objective: (mean) => mean.lost / mean.calls,
      },
      150_000,
    );
    expectAgreement(
      gradient.holding,
      slopeOf((a) => (a * a) / (2 + 2 * a + a * a), 1),
      0.04,
    );
  });
});

describe("differences that outlast the outputs' own correlation", () => {
  test("an order that arrives 100 steps later", async () => {
    const model = {
      parameters: { q: { start: 0.3, min: 0, max: 1 } },
      initial: () => ({ pipeline: new Array(100).fill(0) }),
      step({ pipeline }, p, random) {
        pipeline.push(Number(random.bernoulli(p.q)));
        return pipeline.shift();
      },
    };
    expectAgreement((await boundaryOf(model, 300_000)).gradient.q, 1, 0.2);
  });

  test("a repair of 30 steps", async () => {
    const model = {
      parameters: { q: { start: 0.02, min: 0, max: 1 } },
      initial: () => ({ down: 0 }),
      step(machine, p, random) {
        if (machine.down > 0) return machine.down-- && 1;
        if (random.bernoulli(p.q)) machine.down = 30;
        return 0;
      },
    };
    expectAgreement((await boundaryOf(model, 300_000)).gradient.q, 30 / 1.6 ** 2, 0.6);
  });

  test("wear that takes 20 steps to reach its limit", async () => {
    const model = {
      parameters: { limit: { start: 19, min: 1 } },
      initial: () => ({ wear: 0 }),
      step(part, p, random) {
        part.wear += random.exponential(1);
        if (part.wear < p.limit) return 0;
        part.wear = 0;
        return 100;
      },
    };
    expectAgreement((await boundaryOf(model, 1_500_000)).gradient.limit, -100 / 20 ** 2, 0.05);
  });
});

test("a chain outlives its tape: it keeps its place in a long season, and the derivatives in its state", async () => {
  const model = {
    parameters: { limit: { start: 1, min: 0.1 } },
    initial: (p) => ({ day: 0, doubled: 2 * p.limit }),
    step(state, _p, random) {
      let load = 0;
      for (let part = 0; part < 200; part++) load = load / 2 + state.doubled / 4;
      state.day = (state.day + 1) % 1000;
      return state.day >= 500 && random.exponential(1) > load ? 1 : 0;
    },
  };
  expectAgreement((await boundaryOf(model, 60_000)).gradient.limit, -exp(-1) / 2, 0.03);
});

describe("chains that it cannot handle", () => {
  const buses = {
    parameters: { headway: { start: 2, min: 0.5 } },
    initial: (_p, random) => ({ buses: 0, nextRider: random.exponential(1) }),
    step(stop, p, random) {
      const now = ++stop.buses * p.headway;
      let waiting = 0;
      for (; stop.nextRider < now; stop.nextRider += random.exponential(1)) waiting += now - stop.nextRider;
      return waiting;
    },
  };

  test("two clocks that never restart each other give an unknown error, and auto takes differences", async () => {
    const named = await boundaryOf(buses, 10_000);
    expect(codesOf(named)).toContain("drifting");
    expect(named.gradient.headway.stderr).toBe(Infinity);
    const automatic = await boundaryOf(buses, 400_000, { estimator: "auto" });
    expect(automatic.estimator).toBe("finite-difference");
    expectAgreement(automatic.gradient.headway, 2, 0.1);
  });

  test("a closure in the state is copied on the fast path, and refused by name off it", async () => {
    const model = {
      parameters: { t: { start: 1, min: 0 } },
      initial() {
        let count = 0;
        return { next: () => ++count % 2 };
      },
      step: (state, p, random) => state.next() * Number(random.exponential(1) > p.t),
    };
    expectAgreement((await boundaryOf(model, 5000)).gradient.t, -exp(-1) / 2, 0.02);
    expect((await failureOf(boundaryOf(offFastPath(model), 5000))).message).toMatch(/closure/);
  });
});

describe("augmented perturbation analysis", () => {
  const augmentedOf = (model, budget, options = {}) =>
    boundaryOf(model, budget, { estimator: "augmented", ...options });

  test.each([5, 2.5])("Figure 1: the cycle of a birth–death process with μ = %f", async (mu) => {
    const simulate = (p, random) => {
      let length = random.exponential(1 / p.lambda);
      for (let present = 1; present > 0; ) {
        const [birth, death] = [random.exponential(1 / p.lambda), random.exponential(1 / p.mu)];
        present += birth < death ? 1 : -1;
        length += Math.min(birth, death);
      }
      return length;
    };
    const { gradient, parts } = await augmentedOf(
      { parameters: { lambda: { start: 1, min: 0.1 }, mu }, simulate },
      60_000,
    );
    expectAgreement(parts.pathwise.lambda, -1 - 1 / (mu * mu - 1), 0.015);
    expectAgreement(parts.eventOrder.lambda, 1 / (mu - 1) ** 2 + 1 / (mu * mu - 1), 0.015);
    expectAgreement(gradient.lambda, 1 / (mu - 1) ** 2 - 1, 0.02);
  });

  test.each([10, 1.1])("Figure 4: a race of two clocks with μ = %f", async (mu) => {
    const simulate = (p, random) => (random.exponential(1 / p.lambda) < random.exponential(1 / p.mu) ? 100 : -100);
    const { gradient, parts } = await augmentedOf(
      { parameters: { lambda: { start: 1, min: 0.1 }, mu }, simulate },
      20_000,
    );
    expect(parts.pathwise.lambda.value).toBe(0);
    expectAgreement(gradient.lambda, (200 * mu) / (1 + mu) ** 2);
  });

  test("a GSMP that loses customers, where the order of events matters", async () => {
    const cost = (rate) => finiteQueueCost(rate, 2);
    const { gradient, parts } = await augmentedOf(mm1k, 1_000_000, { set: { rate: 1.2 }, fix: { room: 2 } });
    expectAgreement(gradient.rate, slopeOf(cost, 1.2), 0.4);
    expect(Math.abs(parts.eventOrder.rate.value)).toBeGreaterThan(6 * parts.eventOrder.rate.stderr);
  });
});
