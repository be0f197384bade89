import { openProblem, RandomSource } from "@monro/simulation";
import { expect, test } from "vitest";
import { builtInModels } from "./built-in-models.ts";

const BATCHES = 30;
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The long-run mean of `value` for a birth–death process on 0..last. */
function stationaryMean(last, up, down, value) {
  const weights = [1];
  for (let n = 1; n <= last; n++) weights.push((weights[n - 1] * up(n - 1)) / down(n));
  return sum(weights.map((weight, n) => weight * value(n))) / sum(weights);
}

/** Pollaczek and Khinchine's mean sojourn, at arrival rate 1. */
const sojourn = (mean, meanSquare) => mean + meanSquare / (2 * (1 - mean));

/** Cobham's formula at load 0.5, where the mean residual service is 0.25. */
const priorityCost = 4 * 0.3 * (0.5 + 0.25 / 0.85) + 0.7 * (0.5 + 0.25 / (0.85 * 0.5));

/** The traffic equations: stations 1 and 2 carry 0.6 and 0.58 of station 0's flow. */
const jacksonFlows = [1, 0.6, 0.58].map((share) => share / (1 - 0.2 * 0.6 - 0.1 * 0.58));

const cases = [
  ["mm1", { service: 0.5 }, 3],
  ["mg1", { service: 0.5 }, sojourn(0.5, 0.375) + 2],
  ["mg1", { service: 0.5, law: "uniform" }, sojourn(0.5, 1 / 3) + 2],
  ["mg1", { service: 0.5, law: "constant" }, sojourn(0.5, 0.25) + 2],
  ["mmc", { service: 0.907294127 }, 3.38795467],
  ["tandem", {}, 36],
  ["tandem", { rates: [3, 2, 5], weights: [1, 2] }, 1 / 2 + 2 + 1 / 4],
  ["mm1k", { rate: 1.46331537, room: 6 }, 6.37123655],
  ["priority-queue", { service: 0.5 }, priorityCost + 4],
  ["open-jackson", {}, sum(jacksonFlows.map((flow) => flow / (3 - flow))) + 4.5],
  [
    "birth-death",
    {},
    stationaryMean(
      4,
      () => 1,
      () => 2,
      (n) => n + (n > 0 ? 2 : 0) + (n === 4 ? 10 : 0),
    ),
  ],
  [
    "machine-repair",
    {},
    2 +
      stationaryMean(
        8,
        (n) => (8 - n) / 10,
        (n) => Math.min(n, 2) / 2,
        (n) => 5 * n,
      ),
  ],
  // With exponential sizes and no overhead, the order of service leaves the number present as in M/M/1.
  ["round-robin", { quantum: 0.3, overhead: 0, shape: 1, scale: 0.5 }, 1],
  // No job outlasts this quantum, so it is M/G/1 with service 0.1 + an exponential of mean 0.2.
  ["round-robin", { quantum: 5, overhead: 0.1, shape: 1, scale: 0.2 }, sojourn(0.3, 0.13)],
  ["age-replacement", { age: 0.510655224 }, 4.08524179],
  ["block-replacement", { interval: 0.507722641 }, 4.30758967],
  // From a separate simulation, good to 0.003.
  ["group-replacement", {}, 22.69],
  // Equal thresholds share no visit, so each component is on its own.
  ["group-replacement", { age: 0.59, opportunityAge: 0.59 }, 33.333],
  ["inventory", {}, 42.826533],
  ["newsvendor", {}, -5 + 40 * Math.exp(-0.5)],
  ["checkpoint-interval", { interval: 28.3810545 }, 1.54312649],
];

/** Batch means of `read(mean, p)`, after one batch of warm-up. */
function measure(name, set, read) {
  const problem = openProblem(builtInModels[name].model, { set });
  const { model } = problem;
  const p = problem.parametersAt(problem.coordinates.map(({ start }) => start));
  const random = new RandomSource({ seed: 1, batch: 0 });
  const state = model.initial?.(p, random);
  const calls = 12_000;
  const [, ...values] = Array.from({ length: BATCHES + 1 }, () => {
    const mean = {};
    for (let call = 0; call < calls; call++) {
      const outcome = model.step ? model.step(state, p, random) : model.simulate(p, random);
      const record = typeof outcome === "number" ? { only: outcome } : outcome;
      for (const key in record) mean[key] = (mean[key] ?? 0) + record[key] / calls;
    }
    return read(model, mean.only ?? mean, p);
  });
  const value = sum(values) / BATCHES;
  return { value, stderr: Math.sqrt(sum(values.map((x) => (x - value) ** 2)) / (BATCHES * (BATCHES - 1))) };
}

test.each(cases)("%s at %j has the objective that theory gives", (name, set, exact) => {
  const { value, stderr } = measure(name, set, (model, mean, p) => model.objective?.(mean, p) ?? mean);
  expect(Math.abs(value - exact)).toBeLessThan(4 * stderr);
  expect(stderr).toBeLessThan(0.01 * exact);
});

test("sojourn-limit's constraint binds at the rate 1 + ln(20) / 2", () => {
  const set = { rate: 1 + Math.log(20) / 2 };
  const { value, stderr } = measure("sojourn-limit", set, (model, mean, p) => model.constraints(mean, p).lateShare);
  expect(Math.abs(value)).toBeLessThan(4 * stderr);
  expect(stderr).toBeLessThan(0.0015);
});

const regenerating = [...new Set(cases.map(([name]) => name)), "sojourn-limit"].filter(
  (name) => builtInModels[name].model.regenerates,
);

test.each(regenerating)("%s forgets its past wherever it says that it regenerates", (name) => {
  const problem = openProblem(builtInModels[name].model);
  const { model } = problem;
  const p = problem.parametersAt(problem.coordinates.map(({ start }) => start));
  const futures = Array.from({ length: 12 }, (_, batch) => {
    const past = new RandomSource({ seed: 1, batch });
    const state = model.initial(p, past);
    for (let step = 0; step < 30 || !model.regenerates(state); step++) model.step(state, p, past);
    const future = new RandomSource({ seed: 2, batch: 0 });
    const outcomes = Array.from({ length: 40 }, () => model.step(state, p, future));
    return sum(outcomes.flatMap((outcome) => (typeof outcome === "number" ? outcome : Object.values(outcome))));
  });
  for (const future of futures) expect(future).toBeCloseTo(futures[0], 6);
});

test("open-jackson refuses a routing table of the wrong size", () => {
  expect(() => measure("open-jackson", { rates: [3, 3] })).toThrow('"routing" must have 2 rows of 3 weights');
});
