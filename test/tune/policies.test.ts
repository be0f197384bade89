import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gradient, tune } from "monro";
import { expect, test } from "vitest";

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

test("a random policy is scored, and ends by itself within 1% of the best threshold", async () => {
  const result = await tune(admission, { threads: 1 });
  const best = Math.min(...zeros(7).map((_, limit) => admissionCost(zeros(6).map((_, n) => (n < limit ? 50 : -50)))));
  const cost = admissionCost(result.values.w);
  expect([result.estimator, result.stopped, codesOf(result)]).toEqual(["lag-window", "converged", ["no-intervals"]]);
  expect(cost).toBeLessThan(1.01 * best);
  expect(Math.abs(result.objective.value - cost)).toBeLessThan(4 * result.objective.stderr);
  expect(Math.abs(result.improvement.value - admissionCost(zeros(6)) + cost)).toBeLessThan(
    4 * result.improvement.stderr,
  );
  expect(result.improvement.stderr).toBeLessThan(0.05);
}, 60_000);

test("its gradient is unbiased beside a count of the cost, and a weight that is always 0 raises no warning", async () => {
  const result = await gradient(admission, { budget: 2e6, threads: 1 });
  expect([result.estimator, codesOf(result)]).toEqual(["lag-window", []]);
  for (const [at, { value, stderr }] of result.gradient.w.slice(0, 3).entries()) {
    const exact = (admissionCost(zeros(6).with(at, 1e-5)) - admissionCost(zeros(6).with(at, -1e-5))) / 2e-5;
    expect(Math.abs(value - exact)).toBeLessThan(4 * stderr);
    expect(stderr).toBeLessThan(0.015);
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

test("a start whose chain overflows is left behind", async () => {
  const { values, stopped } = await tune(feedback(0.045), { threads: 1 });
  expect(stopped).toBe("converged");
  expect(Math.abs(values.w.reduce((total, weight) => total + weight, 0.5))).toBeLessThan(0.1);
});

/** Forty amounts, each best at 1. The least cost is 40. */
const amounts = (amountOf, more = {}) => ({
  parameters: { x: { start: zeros(40) } },
  simulate: (p, random) => ({
    cost: p.x.reduce((total, x) => total + (amountOf(x) - random.normal(1, 1)) ** 2, 0),
    total: p.x.reduce((total, x) => total + x, random.normal(0, 1)),
  }),
  objective: (mean) => mean.cost,
  ...more,
});

test("a start without any slope is left, and a model without one is said to have none", async () => {
  const dead = await tune(
    amounts((x) => Math.max(0, x - 0.2)),
    { threads: 1, budget: 1e5, precision: 0.01 },
  );
  expect(dead.objective.value).toBeLessThan(70);
  const flat = await tune(
    amounts((x) => Math.max(0, x - 1e6)),
    { threads: 1 },
  );
  expect([flat.values.x, codesOf(flat)]).toEqual([zeros(40), ["no-intervals", "no-effect"]]);
});

test.each([
  ["a constraint on a mean", { constraints: (mean) => ({ total: mean.total - 20 }) }],
  ["a constraint on parameters", { constraints: (_, p) => ({ norm: p.x.reduce((sum, x) => sum + x * x, 0) - 10 }) }],
  ["a sum", { parameters: { x: { start: zeros(40).with(0, 20), min: 0, sum: 20 } } }],
  ["a penalty", { objective: (mean, p) => mean.cost + p.x.reduce((sum, x) => sum + x * x, 0) }],
])("%s holds each amount at 1/2", async (_, more) => {
  const { x } = (
    await tune(
      amounts((x) => x, more),
      { threads: 1, budget: 6e4 },
    )
  ).values;
  expect(Math.max(...x.map((amount) => Math.abs(amount - 0.5)))).toBeLessThan(0.07);
  expect(x.reduce((total, amount) => total + amount) / 40).toBeCloseTo(0.5, 1);
});

test("a search that is interrupted within a stage resumes to the same bits", async () => {
  const folder = mkdtempSync(join(tmpdir(), "monro-policy-"));
  const options = { threads: 1, budget: 4e5 };
  const [stop, checkpoint] = [new AbortController(), join(folder, "run.json")];
  const onProgress = ({ work }) => work > 1.5e5 && stop.abort();
  expect((await tune(admission, { ...options, checkpoint, signal: stop.signal, onProgress })).stopped).toBe(
    "interrupted",
  );
  const resumed = await tune(admission, { ...options, checkpoint });
  rmSync(folder, { recursive: true });
  expect(resumed.values).toEqual((await tune(admission, options)).values);
  expect(resumed.work).toBeLessThanOrEqual(4e5);
});

test("too many parameters are refused before the model is called", async () => {
  const model = { parameters: { w: { start: zeros(20_001) } }, simulate: () => expect.unreachable() };
  await expect(tune(model)).rejects.toThrow("20,001 free parameters, and the limit is 20,000");
});
