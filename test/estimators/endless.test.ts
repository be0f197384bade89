import { evaluate, gradient } from "monro";
import { describe, expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { replayEngine } from "../../packages/engines/src/index.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { expectAgreement, failureOf } from "../support/agreement.ts";
import { planOf, subjectOf } from "../support/engines.ts";

function busyPeriod(p, random) {
  let backlog = 0;
  let customers = 0;
  do {
    customers++;
    backlog += random.exponential(p.service) - random.stream("arrivals").exponential(p.gap);
  } while (backlog > 0);
  return customers;
}

const parameters = { service: { start: 0.2, min: 0.1, max: 9 }, gap: { start: 1, min: 0.1, max: 9 } };
const queue = { parameters, simulate: busyPeriod };
const chain = { parameters, initial: () => ({}), step: (_, p, random) => busyPeriod(p, random) };

describe.each([
  ["numeric", compileNumeric],
  ["general", compileGeneral],
  ["replay", replayEngine],
])("on the %s engine", (_, compile) => {
  test.each([queue, chain])("the limit on draws holds for each call, and not for a run", (model) => {
    const subject = subjectOf(model);
    const plan = planOf(subject);
    const open = (theta) => compile(subject).open({ ...plan, theta, key: { ...plan.key, mostDraws: 1e4 } });
    expect(open([0.5, 1]).next(1, 2e4).outputs[0] / 2e4).toBeCloseTo(2, 0);
    expect(() => open([2, 1]).next(1, 100)).toThrow(/had not ended after 10,000 draws/);
  });
});

test("a replication that never ends fails the run, with the parameters' values", async () => {
  const error = await failureOf(evaluate(queue, { set: { service: 1.5 } }));
  expect(error.code).toBe("run");
  expect(error.message).toMatch(/may be unstable.*endless\.test\.ts:\d+, with service = 1\.5, gap = 1/);
});

test("differences narrow their steps where the model fails nearby", async () => {
  const coin = { parameters: { heads: { start: 0.98 } }, simulate: (p, random) => (random.bernoulli(p.heads) ? 1 : 0) };
  expectAgreement((await gradient(coin, { estimator: "finite-difference", budget: 1e5 })).gradient.heads, 1, 0.1);
});

test("the pilot passes over nearby values at which a call never ends", async () => {
  const edge = {
    parameters: { mean: { start: 1, min: 0, max: 9 }, limit: 1.01 },
    simulate(p, random) {
      let draw = random.exponential(p.mean);
      while (p.mean > p.limit) draw = random.exponential(p.mean);
      return draw;
    },
  };
  expectAgreement((await gradient(edge, { budget: 3e4 })).gradient.mean, 1, 0.02);
});

describe("an unstable queue whose result is only a share", () => {
  const lateShare = {
    parameters: { service: { start: 1.3, min: 0.1, max: 2 } },
    initial: () => ({ wait: 0, clock: 0 }),
    step(queue, p, random) {
      const gap = random.exponential(1);
      queue.clock += gap;
      queue.wait = Math.max(0, queue.wait + random.exponential(p.service) - gap);
      return queue.wait > 8 ? 1 : 0;
    },
  };
  const regenerating = { ...lateShare, regenerates: (queue) => queue.wait === 0 };

  test.each([
    [gradient, lateShare],
    [gradient, regenerating],
    [evaluate, lateShare],
    [evaluate, regenerating],
  ])("is called unstable (%#)", async (ask, model) => {
    const { code, message } = await failureOf(ask(model));
    expect(code).toBe("run");
    expect(message).toContain("unstable with service = 1.3");
  });

  test.each([lateShare, regenerating])("is told from a stable one that is never late (%#)", async (model) => {
    const { warnings } = await evaluate(model, { set: { service: 0.1 }, budget: 2e5 });
    expect(warnings.map(({ code }) => code)).toEqual(["rare-outcome", "never-seen"]);
  });
});
