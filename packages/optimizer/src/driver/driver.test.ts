import fc from "fast-check";
import { lastValueFrom, tap, toArray } from "rxjs";
import { expect, test } from "vitest";
import { average, holds, oracleOf, overSeeds, run, statesOf } from "../../../../test/support/synthetic-oracle.ts";

/** exp(x) − 2x, which is least at ln 2, where its curvature is 2. */
const skewed = (unit = 1, money = 1) => ({
  dimension: 1,
  axes: [{ start: 3 * unit, min: -Infinity, max: Infinity }],
  exact: ([x]) => [money * (Math.exp(x / unit) - (2 * x) / unit), (money / unit) * (Math.exp(x / unit) - 2)],
  noise: [money, (3 * money) / unit],
});

test("the error is near the least possible, and the intervals hold 95 times in 100", async () => {
  const results = await overSeeds(40, skewed(), { budget: 5e4 });
  const floor = 3 ** 2 / 2 ** 2;
  expect(average(results.map(({ optimum }) => 5e4 * (optimum[0].value - Math.LN2) ** 2)) / floor).toBeLessThan(2.2);
  // Three standard errors of a share of 40 are 10 points. The benchmark `driver-coverage` looks closer.
  for (const covered of [
    ({ optimum }) => holds(optimum[0], Math.LN2),
    ({ quantities }) => holds(quantities[0], 2 - 2 * Math.LN2),
  ]) {
    expect(average(results.map(covered))).toBeGreaterThan(0.84);
  }
  expect(average(results.map(({ optimum }) => 5e4 * optimum[0].stderr ** 2)) / floor).toBeLessThan(1.8);
});

test("stopping on a precision meets it, and does not spoil the coverage", async () => {
  const results = await overSeeds(30, skewed(), { budget: 1e9, precision: 0.05 });
  for (const { state, optimum } of results) {
    expect(state.stopped).toBe("precision");
    expect(1.96 * optimum[0].stderr).toBeLessThanOrEqual(0.05 * optimum[0].value);
  }
  expect(average(results.map(({ optimum }) => holds(optimum[0], Math.LN2)))).toBeGreaterThan(0.82);
});

test.each([
  [2 ** 20, 1],
  [2 ** -20, 2 ** 20],
  [1, 2 ** -20],
])("units of %d and %d change nothing", async (unit, money) => {
  const [plain] = (await run(skewed(), 1, { budget: 1e5 })).optimum;
  const [scaled] = (await run(skewed(unit, money), 1, { budget: 1e5 })).optimum;
  expect([scaled.value / unit, scaled.stderr / unit]).toEqual([
    expect.closeTo(plain.value, 9),
    expect.closeTo(plain.stderr, 9),
  ]);
});

test("with a correlation of 0.99 the errors are those of the sandwich formula", async () => {
  const valley = {
    dimension: 2,
    axes: [5, -3].map((start) => ({ start, min: -Infinity, max: Infinity })),
    exact: ([x, y]) => [(x * x + y * y) / 2 + 0.99 * x * y, x + 0.99 * y, y + 0.99 * x],
    noise: [1, 1, 1],
  };
  const least = Math.hypot(1, 0.99) / (1 - 0.99 ** 2) / Math.sqrt(1e7);
  for (const { value, stderr } of (await run(valley, 1, { budget: 1e7 })).optimum) {
    expect(Math.abs(value)).toBeLessThan(4 * stderr);
    expect(stderr / least).toBeGreaterThan(0.8);
    expect(stderr / least).toBeLessThan(1.3);
  }
});

const mixed = (target) => ({
  dimension: 1,
  axes: [
    { start: 1, min: 0, max: 4 },
    { start: 2, min: 0, max: 9 },
  ],
  exact: ([x, k]) => [(x - target) ** 2 + (k - x - 3) ** 2, 2 * (x - target) - 2 * (k - x - 3)],
  noise: [1, 1],
});

test("any budget is spent exactly, and no probe leaves the bounds", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 3, max: 3000 }), fc.integer({ min: -9, max: 9 }), async (budget, target) => {
      const { oracle, optimum } = await run(mixed(target), 1, { budget });
      expect(oracle.work).toBe(budget);
      const places = [...oracle.visited, optimum.map(({ value }) => value)];
      expect(places.filter(([x, k]) => !(x >= 0 && x <= 4 && k >= 0 && k <= 9 && Number.isInteger(k)))).toEqual([]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("a state is plain data that never changes, and a run goes on from any of them to the same end", async () => {
  const [problem, limits] = [mixed(2), { budget: 4000, leastSamples: 1 }];
  const copies = [];
  const keep = tap((state) => copies.push(structuredClone(state)));
  const states = await lastValueFrom(statesOf(problem, oracleOf(problem, 1), limits).pipe(keep, toArray()));
  const sampled = (all) => all.filter((_, index) => index % 23 === 0);
  expect(sampled(states).length).toBeGreaterThan(2);
  expect(sampled(states)).toEqual(sampled(copies));
  for (const state of sampled(copies)) {
    expect(await lastValueFrom(statesOf(problem, oracleOf(problem, 1, state.work), limits, state))).toEqual(
      states.at(-1),
    );
  }
});

test("luck in one of many duels seldom lets a precision settle a tie between integers", async () => {
  const tie = {
    dimension: 0,
    axes: [{ start: 7, min: 1, max: 10 }],
    exact: ([n]) => [100 + (n - 4.5) ** 2],
    noise: [1],
    loudness: ([n]) => n,
  };
  const settled = [];
  for (let seed = 1; seed <= 120; seed++) {
    const { state } = await run(tie, seed, { precision: 0.05, budget: 1e5 });
    settled.push(Number(state.stopped === "precision"));
  }
  expect(average(settled)).toBeLessThan(0.08);
});
