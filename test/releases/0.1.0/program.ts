// A program written against release 0.1.0. It must type-check and run, unchanged, with every later release.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type * as monro from "monro";
import {
  Calendar,
  capacity,
  check,
  defineGsmp,
  defineModel,
  evaluate,
  fit,
  gradient,
  MonroError,
  readLifetimes,
  readLog,
  replace,
  tune,
  whatif,
} from "monro";
import * as estimators from "monro/estimators";
import { builtInModels, mm1 } from "monro/models";
import * as optimizer from "monro/optimizer";
import { lastValueFrom, map, of, take } from "rxjs";
import { lifetimesCsv, requestsCsv } from "./tables.ts";

function near({ value, stderr, interval: [low, high] }: monro.Estimate, exact: number, tolerance: number): void {
  assert.ok(Math.abs(value - exact) <= tolerance, `${value} is not within ${tolerance} of ${exact}`);
  assert.ok(stderr >= 0 && low <= value && value <= high);
}

function readSummary({ estimator, reason, engine, work, seed, warnings }: monro.RunSummary): void {
  const texts: string[] = [
    estimator,
    reason,
    ...warnings.flatMap(({ code, message }: monro.Warning) => [code, message]),
  ];
  const how: "compiled" | "replay" = engine;
  assert.ok(texts.every((text) => text.length > 0) && ["compiled", "replay"].includes(how));
  assert.ok(work >= 0 && Number.isInteger(seed));
}

const stock: monro.FreeParameter = { start: 5, min: 0, max: 20 };
const demand: monro.InputParameter = { value: 2, stderr: 0.01 };
const declarations: monro.ParameterDeclarations = { stock, demand };
assert.deepEqual(Object.keys(declarations), ["stock", "demand"]);

const shop = defineModel({
  parameters: { stock: { start: 5, min: 0, max: 20 }, shares: { start: [0.5, 0.5], min: 0, sum: 1 }, demand, price: 1 },
  simulate(p, random: monro.Random) {
    const gap = p.stock - random.stream("demand").exponential(p.demand);
    return { cost: p.price * gap ** 2 + 10 * (p.shares[0]! - random.normal(0.3, 0.1)) ** 2, gap };
  },
  objective: (mean) => mean.cost,
  constraints: (mean, p) => ({ surplus: mean.gap - 3, room: p.stock - 15 }),
  goal: "minimize",
});

const squares = defineModel({
  parameters: { x: { start: 3, min: 0.5, max: 6 }, mean: 2 },
  simulate: (p, random) => (p.x - random.exponential(p.mean)) ** 2,
});

// tune, with every option.
const folder = mkdtempSync(join(tmpdir(), "monro-release-"));
const seen: monro.Progress[] = [];
const shared: monro.RunOptions<never> = { seed: 3, budget: 4000, threads: 1, signal: new AbortController().signal };
const tuned = await tune(shop, {
  ...shared,
  set: { price: 2, "stock.max": 18 },
  estimator: "auto",
  estimatorOptions: {},
  engine: "compiled",
  checkpoint: join(folder, "run.json"),
  onProgress: (progress) => seen.push(progress),
}).finally(() => rmSync(folder, { recursive: true }));
readSummary(tuned);
near(tuned.optimum.stock, 2, 0.3);
near(tuned.optimum.shares[1]!, 0.7, 0.05);
near(tuned.objective, 8.1, 3);
near(tuned.mean.gap, 0, 0.5);
near(tuned.constraints.surplus!, -3, 0.5);
const stopped: monro.Stopped = tuned.stopped;
assert.deepEqual([stopped, tuned.goal, tuned.seed], ["budget", "minimize", 3]);
assert.ok(tuned.history.length > 0 && tuned.history.every(({ work, optimum }) => work <= 4000 && "stock" in optimum));
assert.ok(tuned.errorSources!.objective.simulation > 0 && tuned.errorSources!.objective.inputs.demand! >= 0);
assert.ok(seen.length > 0 && seen.every(({ work, budget }) => work <= budget));

const classical: monro.TuneOptions = { budget: 400, gain: 0.5, engine: "replay", generator: "alea" };
const byGain: monro.TuneResult = await tune(squares as object, classical);
const best = byGain.optimum.x!;
near(Array.isArray(best) ? best[0]! : best, 2, 0.5);
const fromStarts = await tune(squares, { precision: 0.1, starts: 2 });
assert.equal(fromStarts.stopped, "precision");
near(fromStarts.starts![0]!.optimum.x, 2, 1);

// The other questions about a model.
const evaluated: monro.EvaluateResult<monro.Estimate> = await evaluate(squares, {
  ...shared,
  fix: { x: 2 },
  timeout: 100,
});
near(evaluated.objective, 4, 1);
near(evaluated.mean, 4, 1);

const withHessian: monro.GradientOptions<"x"> = { ...shared, hessian: true, estimator: "pathwise" };
const slopes: monro.GradientResult<{ x: monro.Estimate }> = await gradient(squares, withHessian);
near(slopes.gradient.x, 2, 0.4);
near(slopes.hessian!.x!.x!, 2, 0.2);

const checked: monro.CheckResult = await check(squares, shared);
const verdict: monro.EstimatorVerdict = checked.estimators.pathwise!;
assert.ok(verdict.valid && verdict.reason !== "" && verdict.gradient !== null && verdict.efficiency !== undefined);

const sweep: monro.WhatifOptions<"x"> = { ...shared, vary: { x: [1, 3] }, points: 3, method: "common-numbers" };
const swept: monro.WhatifResult = await whatif(squares, sweep);
const middle: monro.WhatifPoint = swept.curve[1]!;
assert.deepEqual([swept.parameter, swept.method, middle.at, middle.reliable], ["x", "common-numbers", 2, true]);
near(middle.objective, 4, 2);

// A mistyped name is an error when compiling, and again when running.
await assert.rejects(
  // @ts-expect-error
  tune(squares, { set: { maen: 3 } }),
  (error) => error instanceof MonroError && error.code === "input",
);

// Long runs, events and every law.
type Shop = { sales: number };
const sale: monro.GsmpEvent<{ price: number }, Shop> = {
  clock: (_shop, _p, random) => random.exponential(2),
  happen: (state) => void state.sales++,
};
const sales = defineGsmp({
  parameters: { price: { start: 1, min: 0, max: 5 } },
  initial: (): Shop => ({ sales: 0 }),
  events: { sale },
  measure: (_shop, time, p) => (p.price - time) ** 2,
});
near((await evaluate(sales, { budget: 20_000 })).objective, 5, 1);

const calendar = new Calendar<"open" | "close">();
calendar.schedule(2, "close");
assert.ok(calendar.cancel(calendar.schedule(1, "open")));
assert.deepEqual([calendar.size, calendar.nextTime, calendar.next(), calendar.now], [1, 2, "close", 2]);

const laws: monro.Model = defineModel({
  parameters: { unused: 0 },
  simulate: (_p, r) =>
    Number(r.bernoulli(0.5)) +
    (r.beta(2, 2) + r.binomial(4, 0.5) + r.categorical([1, 1]) + r.empirical([1, 3]) + r.gamma(2, 0.5)) +
    (r.lognormal(-0.125, 0.5) + r.poisson(1) + r.triangular(0, 1, 2) + r.uniform(0, 2) + r.weibull(1, 1)) +
    r.geometric(1 - 1e-12) * 0,
});
near((await evaluate(laws, { budget: 2000 })).objective, 11.5, 0.4);
assert.ok(builtInModels.mm1!.model === mm1 && builtInModels.mm1!.summary !== "");

// Streams.
const operatorOptions: estimators.OperatorOptions = { seed: 1, batch: 2000, engine: "compiled", set: { mean: 1 } };
for (const operator of [estimators.pathwise, estimators.finiteDifference, estimators.spsa, estimators.boundary]) {
  const estimator: estimators.ModelEstimator = operator(squares, operatorOptions);
  const estimate: estimators.GradientEstimate = await lastValueFrom(of({ x: 3 }).pipe(estimator));
  assert.ok(Math.abs(Number(estimate.gradient.x) - 4) < 0.5 && estimate.objective > 0 && estimate.work > 0);
  assert.deepEqual([estimate.constraints, estimator.domain.bounds.x], [{}, { min: 0.5, max: 6 }]);
}

const queue = optimizer.robbinsMonro(estimators.pathwise(mm1, { seed: 1 }), {
  start: { service: 0.2 },
  gain: optimizer.harmonic(0.1),
});
assert.ok(Math.abs((await lastValueFrom(queue.pipe(take(5000)))).average.service - 0.5) < 0.08);

type Point = { x: number };
const parabola: monro.Estimator<Point> = map(
  (theta): optimizer.GradientRecord => ({ gradient: { x: 2 * (theta.x - 3) } }),
);
const halving: optimizer.GainRule<null> = {
  init: () => null,
  update: (state, slope) => ({ state, step: slope.map((part) => part / 4) }),
};
const schedule: optimizer.DifferenceSchedule = optimizer.kieferWolfowitz({ scale: 0.5, step: 0.1 });
assert.ok(schedule.step(1) > 0 && optimizer.spsaSchedule({ scale: 1, step: 0.1, offset: 5 }).step(1) > 0);
const range: optimizer.Range = { min: -10, max: 10 };
for (const gain of [
  halving,
  schedule.gain,
  optimizer.kesten({ scale: 0.25 }),
  optimizer.power({ scale: 0.4, exponent: 0.6, offset: 1 }),
  optimizer.chain(optimizer.newton({ hessian: [[2]] }), optimizer.harmonic(1)),
  (n: number) => 0.5 / n,
]) {
  const options: optimizer.RobbinsMonroOptions<Point> = {
    start: { x: 0 },
    gain,
    bounds: { x: range },
    goal: "minimize",
  };
  const last: optimizer.Iterate<Point> = await lastValueFrom(optimizer.robbinsMonro(parabola, options).pipe(take(200)));
  assert.ok(last.n === 200 && Math.abs(last.theta.x - 3) < 0.01 && "x" in last.estimate.gradient);
}

// Tables.
const form: monro.TableOptions = { delimiter: ",", decimal: "point" };
const columns: monro.LifetimeOptions = { ...form, timeColumn: "time", eventColumn: "event", failed: 1 };
const lifetimes: monro.Lifetimes = await readLifetimes(new Blob([lifetimesCsv]), columns);
const sample: monro.LifetimeSample = lifetimes;
const source: monro.DataSource = lifetimes.source;
assert.ok(
  sample.time.length > 0 && source.rows === 200 && source.columns.some(({ name }: monro.ColumnUse) => name === "time"),
);

const fitted: monro.FitResult = await fit(lifetimes, { family: "weibull" } satisfies monro.FitOptions);
const family: monro.Family = fitted.family;
const weibull: monro.FamilyFit<"shape" | "scale"> = fitted.families.weibull!;
assert.deepEqual([family, fitted.counts.units], ["weibull", 200]);
near(weibull.parameters.shape, 3, 0.3);

const costs: monro.ReplaceOptions = { plannedCost: 1, failureCost: 5, family: "weibull", budget: 20_000 };
const replaced: monro.ReplaceResult = await replace(lifetimes, costs);
assert.equal(replaced.verdict satisfies monro.Verdict, "replace");
near(replaced.optimum.age!, 50, 8);
assert.ok(replaced.objective.value < replaced.runToFailure.value && replaced.saving.value > 0);

const logColumns: monro.LogOptions = { arrivalColumn: "arrival", durationColumn: "duration" };
const log: monro.Log = await readLog(new Blob([requestsCsv]) satisfies monro.TableFile, logColumns);
const sized: monro.CapacityResult = await capacity(log, { target: "mean=1.5" } satisfies monro.CapacityOptions);
assert.deepEqual([log.arrivals.length, sized.log.jobs, sized.question], [1000, 1000, "fewest-servers"]);
assert.equal(sized.optimum.servers!.value, 2);
