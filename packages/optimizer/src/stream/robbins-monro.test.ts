import { RandomSource } from "@monro/simulation";
import {
  concatMap,
  firstValueFrom,
  lastValueFrom,
  map,
  mergeMap,
  of,
  switchMap,
  take,
  tap,
  timer,
  toArray,
  zip,
} from "rxjs";
import { expect, test } from "vitest";
import { harmonic } from "../gains/power.ts";
import { robbinsMonro } from "./robbins-monro.ts";

const towardsThree = map(({ x }) => ({ gradient: { x: 2 * (x - 3) } }));
const first = (count, iterates) => lastValueFrom(iterates.pipe(take(count), toArray()));
const nth = (count, iterates) => lastValueFrom(iterates.pipe(take(count)));
const xsOf = (iterates) => iterates.map(({ theta }) => theta.x);

test("emission k is the theta before it, less gain(k) × gradient", async () => {
  const iterates = await first(50, robbinsMonro(towardsThree, { start: { x: 1 }, gain: harmonic(0.2) }));
  let x = 1;
  for (const [index, { n, theta }] of iterates.entries()) {
    x -= (0.2 / (index + 1)) * (2 * (x - 3));
    expect({ n, theta }).toEqual({ n: index + 1, theta: { x } });
  }
});

test("the average leaves out only the earliest iterates", async () => {
  const iterates = await first(100, robbinsMonro(towardsThree, { start: { x: 1 }, gain: harmonic(0.1) }));
  const xs = xsOf(iterates);
  const meanFrom = (from, to) => xs.slice(from - 1, to).reduce((sum, x) => sum + x) / (to - from + 1);
  expect(iterates[6].average.x).toBeCloseTo(meanFrom(1, 7), 12);
  expect(iterates[99].average.x).toBeCloseTo(meanFrom(16, 100), 12);
});

test("the options override the estimator's domain, which serves otherwise", async () => {
  const estimator = Object.assign((thetas) => thetas.pipe(map(() => ({ gradient: { x: 1 } }))), {
    domain: { bounds: { x: { min: 0, max: 2 } }, goal: "maximize" },
  });
  const run = async (options) =>
    xsOf(await first(3, robbinsMonro(estimator, { start: { x: 1 }, gain: () => 0.75, ...options })));
  expect(await run({})).toEqual([1.75, 2, 2]);
  expect(await run({ goal: "minimize" })).toEqual([0.25, 0, 0]);
  expect(await run({ bounds: { x: [0, 3] } })).toEqual([1.75, 2.5, 3]);
});

test.each([harmonic(0.5), undefined])("a vector keeps its sum and its bounds", async (gain) => {
  const targets = [0.9, 0.5, -0.6];
  const estimator = Object.assign(
    (thetas) => thetas.pipe(map(({ p }) => ({ gradient: { p: p.map((share, i) => 2 * (share - targets[i])) } }))),
    { domain: { bounds: { p: { min: 0, max: 1 } }, goal: "minimize", sums: { p: 1 } } },
  );
  const iterates = await first(2000, robbinsMonro(estimator, { start: { p: [0.2, 0.3, 0.5] }, gain }));
  expect(Math.max(...iterates.map(({ theta: { p } }) => Math.abs(p[0] + p[1] + p[2] - 1)))).toBeLessThan(1e-12);
  expect(Math.min(...iterates.flatMap(({ theta }) => theta.p))).toBeGreaterThanOrEqual(0);
  expect(iterates.at(-1).average.p).toEqual([0.7, 0.3, 0].map((share) => expect.closeTo(share, 2)));
});

test.each([1e-6, 1, 1e6])("with no gain it finds a quantile in units of %d, from far off", async (unit) => {
  const random = new RandomSource({ seed: 1, batch: 0 });
  const estimator = map(({ stock }) => ({ gradient: { stock: random.exponential(10 * unit) < stock ? 1 : -3 } }));
  const { average } = await nth(
    20_000,
    robbinsMonro(estimator, { start: { stock: 1e4 * unit }, bounds: { stock: { min: 0 } } }),
  );
  const leastError = Math.sqrt(300 / 15_000);
  expect(Math.abs(average.stock / unit - 10 * Math.log(4))).toBeLessThan(4 * leastError);
});

test.each([
  ["later", concatMap(async ({ x }) => ({ gradient: { x: 2 * (x - 3) } }))],
  ["after connecting", (thetas) => timer(5).pipe(switchMap(() => thetas.pipe(towardsThree)))],
  [
    "from two subscriptions",
    (thetas) => zip(thetas, thetas).pipe(map(([a, b]) => ({ gradient: { x: a.x - 3 + (b.x - 3) } }))),
  ],
])("an estimator that answers %s gives the same iterates", async (_, estimator) => {
  const options = { start: { x: 1 }, gain: harmonic(0.2) };
  expect(await first(20, robbinsMonro(estimator, options))).toEqual(
    await first(20, robbinsMonro(towardsThree, options)),
  );
});

test("it is cold, and an emitted record never changes", async () => {
  const start = { x: 1 };
  const iterates = robbinsMonro(towardsThree, { start });
  const copies = await first(30, iterates.pipe(map((iterate) => structuredClone(iterate))));
  expect(await first(30, iterates)).toEqual(copies);
  expect(start).toEqual({ x: 1 });
});

test("an endless run at full speed keeps the stack flat, lets timers fire, and stops on unsubscription", async () => {
  let asked = 0;
  const estimator = (thetas) =>
    thetas.pipe(
      tap(() => asked++),
      towardsThree,
    );
  const subscription = robbinsMonro(estimator, { start: { x: 1 }, gain: harmonic(0.1) }).subscribe();
  while (asked < 20_000) await firstValueFrom(timer(1));
  subscription.unsubscribe();
  const before = asked;
  await firstValueFrom(timer(30));
  expect(asked).toBe(before);
});

test("take(n) asks for exactly n gradients", async () => {
  let asked = 0;
  await nth(
    7,
    robbinsMonro(
      (thetas) =>
        thetas.pipe(
          tap(() => asked++),
          towardsThree,
        ),
      { start: { x: 1 } },
    ),
  );
  expect(asked).toBe(7);
});

test("it ends, or fails, when the estimator does", async () => {
  expect(
    await first(
      9,
      robbinsMonro((thetas) => thetas.pipe(take(2), towardsThree), { start: { x: 1 } }),
    ),
  ).toHaveLength(2);
  const failing = concatMap(() => Promise.reject(new Error("rig offline")));
  await expect(nth(1, robbinsMonro(failing, { start: { x: 1 } }))).rejects.toThrow("rig offline");
});

test.each([
  [map(() => ({ gradient: { x: Number.NaN } })), "gave { x: NaN } at iteration 1, for { x: 1 }"],
  [map(() => ({ gradient: { y: 1 } })), "a finite number for each parameter"],
  [map(() => 5), "gave 5"],
  [map(({ x }) => ({ gradient: { x: 1e200 * x } })), "gain"],
  [mergeMap(() => of({ gradient: { x: 1 } }, { gradient: { x: 1 } })), "more than one gradient"],
])("a bad gradient is an error of the run", async (estimator, words) => {
  const failure = nth(9, robbinsMonro(estimator, { start: { x: 1 }, gain: harmonic(1e200) }));
  await expect(failure).rejects.toMatchObject({ code: "run", message: expect.stringContaining(words) });
});

test.each([
  [{ start: {} }, "at least one parameter"],
  [{ start: { x: Number.NaN } }, "start.x"],
  [{ start: { speed: 1 }, bounds: { sped: [0, 1] } }, 'Did you mean "speed"'],
  [{ start: { x: 1 }, bounds: { x: [2, 1] } }, "bounds.x"],
  [{ start: { x: 1 }, gain: 0.1 }, "harmonic(0.1)"],
  [{ start: { x: 1 }, goal: "max" }, "goal"],
])("bad options are refused at once: %j", (options, words) => {
  expect(() => robbinsMonro(towardsThree, options)).toThrow(words);
});
