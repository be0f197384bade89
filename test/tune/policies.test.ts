import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gradient, tune } from "monro";
import { describe, expect, test } from "vitest";

const zeros = (length) => new Array(length).fill(0);
const logistic = (x) => 1 / (1 + Math.exp(-x));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** A queue with room for 6, whose policy admits each arrival with a chance that depends on its length. */
const admission = {
  parameters: { w: { start: zeros(6) } },
  initial: () => ({ jobs: 0, paid: 0 }),
  step(queue, p, random) {
    let cost = queue.jobs;
    if (random.bernoulli(0.4)) {
      const odds = queue.jobs < 6 ? Math.exp(p.w[Math.min(queue.jobs, 5)]) : 0 * p.w[0];
      if (random.stream("policy").categorical([1, odds]) === 1) queue.jobs++;
      else cost += 20;
    } else if (queue.jobs > 0) queue.jobs--;
    // A value function that used this count would explain the whole cost away.
    queue.paid += cost;
    return cost;
  },
};

function admissionCost(w) {
  let [weight, total, cost] = [1, 0, 0];
  for (let jobs = 0; jobs <= 6; jobs++) {
    const admitted = jobs < 6 ? logistic(w[jobs]) : 0;
    total += weight;
    cost += weight * (jobs + 8 * (1 - admitted));
    weight *= (0.4 * admitted) / 0.6;
  }
  return cost / total;
}

test("a random policy in a chain is scored, and comes within 1% of the best threshold", async () => {
  const result = await tune(admission, { budget: 2e6, threads: 1 });
  const best = Math.min(...zeros(7).map((_, limit) => admissionCost(zeros(6).map((_, n) => (n < limit ? 50 : -50)))));
  const cost = admissionCost(result.values.w);
  expect([result.estimator, codesOf(result)]).toEqual(["lag-window", ["no-intervals", "too-short"]]);
  expect(cost).toBeLessThan(1.01 * best);
  expect(Math.abs(result.objective.value - cost)).toBeLessThan(4 * result.objective.stderr);
  expect(Math.abs(result.improvement.value - admissionCost(zeros(6)) + cost)).toBeLessThan(
    4 * result.improvement.stderr,
  );
  expect(result.improvement.stderr).toBeLessThan(0.1);
});

/**
 * A deal is worth its gain less its price and a fee of 20. Taking none costs 100, and taking the good ones saves
 * E[max(0, gain − price − 20)] = 80³ / (6 × 100²). The policy's inputs are far from 0, and one of them tells nothing.
 */
const deals = {
  parameters: { w: { start: zeros(4) } },
  simulate({ w }, random) {
    const [gain, price, other] = [random.uniform(100, 200), random.uniform(100, 200), random.uniform(100, 200)];
    const takes = random.stream("policy").bernoulli(logistic(w[0] + w[1] * gain + w[2] * price + w[3] * other));
    return takes ? 120 + price - gain : 100;
  },
};

test("large inputs do not make every choice sure before the policy is learned", async () => {
  const { objective } = await tune(deals, { budget: 4e4, threads: 1 });
  expect(objective.value).toBeLessThan(100 - 80 ** 3 / 6e4 + 0.5 + 4 * objective.stderr);
  expect(objective.stderr).toBeLessThan(0.5);
});

test("its gradient is unbiased beside a count of the cost, and a weight that is always 0 raises no warning", async () => {
  const result = await gradient(admission, { budget: 1e6, threads: 1 });
  expect([result.estimator, codesOf(result)]).toEqual(["lag-window", []]);
  for (const [at, { value, stderr }] of result.gradient.w.slice(0, 3).entries()) {
    const exact = (admissionCost(zeros(6).with(at, 1e-5)) - admissionCost(zeros(6).with(at, -1e-5))) / 2e-5;
    expect(Math.abs(value - exact)).toBeLessThan(4 * stderr);
    expect(stderr).toBeLessThan(0.02);
  }
});

/** A level that a policy of 16 weights feeds back. It explodes where their total is above 1/2, and is best at −1/2. */
const feedback = (start) => ({
  parameters: { w: { start: new Array(16).fill(start) } },
  initial: () => ({ level: 0 }),
  step(s, p, random) {
    const gain = p.w.reduce((total, weight) => total + weight, 0.5);
    s.level = gain * s.level + random.normal(0, 1);
    return s.level ** 2;
  },
});

test("a start whose chain overflows is left behind, with an infinite improvement", async () => {
  const result = await tune(feedback(0.045), { threads: 1, precision: 0.05 });
  expect(result.stopped).toBe("converged");
  expect(Math.abs(result.values.w.reduce((total, weight) => total + weight, 0.5))).toBeLessThan(0.1);
  expect([result.improvement.value, codesOf(result)[0]]).toEqual([Infinity, "start-failed"]);
});

const sumOf = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** Thirty-three amounts, each best at the mean demand of 1. A spare weight keeps them a policy's. */
const amounts = (amountOf, { parameters, ...more } = {}) => ({
  parameters: { x: { start: zeros(33) }, spare: { start: 0 }, demand: 1, ...parameters },
  simulate: (p, random) => ({
    cost: p.x.reduce((total, x) => total + (amountOf(x) - p.demand - random.uniform(-0.5, 0.5)) ** 2, 0),
    total: p.x.reduce((total, x) => total + x, random.uniform(-1, 1)),
  }),
  objective: (mean) => mean.cost,
  ...more,
});
const itself = (x) => x;

test("a start without any slope is left, and a model without one is said to have none", async () => {
  const dead = await tune(
    amounts((x) => Math.max(0, x - 0.2)),
    { threads: 1, budget: 1.5e4 },
  );
  // Each amount that has come alive gains up to 1.
  expect(dead.improvement.interval[0]).toBeGreaterThan(2);
  const flat = await tune(
    amounts((x) => Math.max(0, x - 1e6)),
    { threads: 1 },
  );
  expect([flat.values.x, codesOf(flat)]).toEqual([zeros(33), ["no-intervals", "no-effect"]]);
});

test.each([
  ["a constraint on a mean", { constraints: (mean) => ({ total: mean.total - 33 / 2 }) }],
  ["a constraint on parameters", { constraints: (_, p) => ({ norm: sumOf(p.x.map((x) => x * x)) - 33 / 4 }) }],
  ["a sum", { parameters: { x: { start: zeros(33).with(0, 33 / 2), sum: 33 / 2 } } }],
  ["a penalty", { objective: (mean, p) => mean.cost + sumOf(p.x.map((x) => x * x)) }],
])("%s holds each amount at 1/2", async (_, more) => {
  const result = await tune(amounts(itself, more), { threads: 1, budget: 1e4 });
  expect(codesOf(result)).toContain("no-intervals");
  expect(Math.max(...result.values.x.map((amount) => Math.abs(amount - 0.5)))).toBeLessThan(0.07);
  expect(sumOf(result.values.x) / 33).toBeCloseTo(0.5, 1);
});

test("a policy's objective counts the error of an uncertain input", async () => {
  // With each amount held at 1/2, the cost has a slope of 2 × 33 × (1 − 1/2) in the demand.
  const parameters = { x: { start: zeros(33), min: -1, max: 0.5 }, demand: { value: 1, stderr: 0.1 } };
  const { objective, errorSources } = await tune(amounts(itself, { parameters }), { threads: 1, budget: 3000 });
  expect(errorSources.objective.inputs.demand / 3.3).toBeCloseTo(1, 1);
  expect(objective.stderr / Math.hypot(3.3, errorSources.objective.simulation)).toBeCloseTo(1, 1);
});

describe("a model whose many parameters can be pinned down gets their intervals", () => {
  function expectIntervals({ optimum, warnings }, best, mostStderr) {
    expect(codesOf({ warnings })).not.toContain("no-intervals");
    for (const { value, stderr } of optimum.x) {
      expect(Math.abs(value - best)).toBeLessThan(4.5 * stderr);
      expect(stderr).toBeLessThan(mostStderr);
    }
  }

  test.each([
    ["sizes", { start: zeros(33).fill(2), min: 0 }],
    ["weights", { start: zeros(33) }],
  ])("where they are %s", async (_, x) => {
    const model = amounts(itself, { parameters: { x, spare: 0 } });
    expectIntervals(await tune(model, { threads: 1, budget: 9000 }), 1, 0.015);
  });

  test("where they set the chances of draws", async () => {
    const prices = {
      goal: "maximize",
      parameters: { x: { start: [1, 1, 1, 1] } },
      simulate: (p, random) => sumOf(p.x.map((price) => (random.bernoulli(logistic(2 - price)) ? price : 0))),
    };
    expectIntervals(await tune(prices, { threads: 1, precision: 0.03 }), 2, 0.04);
  });
});

test("a search that is interrupted within a stage resumes to the same bits", async () => {
  const folder = mkdtempSync(join(tmpdir(), "monro-policy-"));
  const options = { threads: 1, budget: 1.6e5 };
  const [stop, checkpoint] = [new AbortController(), join(folder, "run.json")];
  const onProgress = ({ work }) => work > 8e4 && stop.abort();
  expect((await tune(admission, { ...options, checkpoint, signal: stop.signal, onProgress })).stopped).toBe(
    "interrupted",
  );
  const resumed = await tune(admission, { ...options, checkpoint });
  rmSync(folder, { recursive: true });
  expect(resumed.values).toEqual((await tune(admission, options)).values);
  expect(resumed.work).toBeLessThanOrEqual(options.budget);
});

test("too many parameters are refused before the model is called", async () => {
  const model = { parameters: { w: { start: zeros(20_001) } }, simulate: () => expect.unreachable() };
  await expect(tune(model)).rejects.toThrow("20,001 free parameters, and the limit is 20,000");
});
