// Mean squared error × time of `auto` on models that jump, beside central differences with common numbers at the step
// that turns out best. Each gets the same budget, and errors are summed over the parameters.
import { parseArgs } from "node:util";
import { type Estimate, gradient } from "monro";
import { ageReplacement, blockReplacement, groupReplacement, inventory } from "monro/models";
import { printTable, printTarget } from "./support/report.ts";
import { secondsOf } from "./support/timing.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "8" }, budget: { type: "string", default: "2e6" } },
});
const SEEDS = Number(values.seeds);
const BUDGET = Number(values.budget);
/** The steps that are tried, as shares of a model's `scale`. */
const STEPS = [0.025, 0.05, 0.1, 0.2, 0.4];

type Options = NonNullable<Parameters<typeof gradient<object>>[1]>;

async function slopesOf(model: object, options: Options): Promise<number[]> {
  const result = await gradient(model, options);
  return (Object.values(result.gradient) as Estimate[]).map(({ value }) => value);
}

function differences(step: number): Options {
  return { estimator: "finite-difference", estimatorOptions: { step, biasCheck: false } };
}

function slopeOf(f: (x: number) => number, x: number): number {
  return (f(x + 1e-4) - f(x - 1e-4)) / 2e-4;
}

/** The cost rate of age replacement, by the midpoint rule. */
function ageCost(age: number): number {
  let cycle = 0;
  for (let k = 0.5; k < 4000; k++) cycle += (age / 4000) * Math.exp(-(((k * age) / 4000) ** 2));
  return (5 - 4 * Math.exp(-age * age)) / cycle;
}

/** The cost rate of block replacement, from the renewal equation by the trapezoid rule. */
function blockCost(interval: number): number {
  const width = interval / 4000;
  const life = Array.from({ length: 4001 }, (_, k) => 2 * k * width * Math.exp(-((k * width) ** 2)));
  const rate: number[] = [];
  for (const [k, first] of life.entries()) rate.push(rate.reduce((sum, h, j) => sum + width * h * life[k - j]!, first));
  return (1 + 5 * width * rate.reduce((sum, h) => sum + h, -rate.at(-1)! / 2)) / interval;
}

function inventoryCost(s: number, S: number): number {
  const area = (y: number): number => (y * y) / 2 - 10 * y - 1000 * Math.exp(-y / 10);
  return (10 + S + 100 * Math.exp(-S / 10) + (area(S) - area(s)) / 10) / (1 + (S - s) / 10);
}

/** The group has no formula: Richardson's extrapolation of two long runs of differences stands in for one. */
async function groupSlopes(): Promise<number[]> {
  const at = (step: number) => slopesOf(groupReplacement, { ...differences(step), seed: 0, budget: 50 * BUDGET });
  const [narrow, wide] = [await at(0.01), await at(0.02)];
  return narrow.map((slope, index) => (4 * slope - wide[index]!) / 3);
}

const CASES = [
  { name: "age", model: ageReplacement, scale: 1, truth: [slopeOf(ageCost, 1)] },
  { name: "block", model: blockReplacement, scale: 0.5, truth: [slopeOf(blockCost, 1)] },
  { name: "group", model: groupReplacement, scale: 0.25, truth: await groupSlopes() },
  {
    name: "(s,S)",
    model: inventory,
    scale: 5,
    truth: [slopeOf((s) => inventoryCost(s, 15), 5), slopeOf((S) => inventoryCost(5, S), 15)],
  },
];

/** The mean squared error over the seeds, and the least time of a run. */
async function measure({ model, truth }: (typeof CASES)[number], options: Options) {
  let [squares, seconds] = [0, Infinity];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const spent = await secondsOf(async () => {
      const slopes = await slopesOf(model, { ...options, seed, budget: BUDGET });
      squares += slopes.reduce((sum, slope, index) => sum + (slope - truth[index]!) ** 2, 0);
    }, "cpu");
    seconds = Math.min(seconds, spent);
  }
  return { error: squares / SEEDS, seconds };
}

const rows = [];
for (const problem of CASES) {
  const auto = await measure(problem, {});
  const trials = [];
  for (const share of STEPS)
    trials.push({ step: share * problem.scale, ...(await measure(problem, differences(share * problem.scale))) });
  const best = trials.reduce((least, trial) => (trial.error < least.error ? trial : least));
  rows.push({
    model: problem.name,
    "auto, MSE": auto.error,
    "auto, s": auto.seconds,
    "best step": best.step,
    "differences, MSE": best.error,
    "differences, s": best.seconds,
    "gain per call": best.error / auto.error,
    "gain per second": (best.error * best.seconds) / (auto.error * auto.seconds),
  });
}
printTable(`Gradients at a budget of ${BUDGET}, over ${SEEDS} seeds`, rows);
for (const row of rows) printTarget(`${row.model}, gain in MSE × time`, row["gain per second"], { atLeast: 1 });
printTarget("models with a gain of 3", rows.filter((row) => row["gain per second"] >= 3).length, { atLeast: 2 });
