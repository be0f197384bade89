import { lastValueFrom, map, take, toArray } from "rxjs";
import { expect, test } from "vitest";
import { robbinsMonro } from "../stream/robbins-monro.ts";
import { adam } from "./adam.ts";
import { chain } from "./chain.ts";
import { kieferWolfowitz, spsaSchedule } from "./difference-schedules.ts";
import { kesten } from "./kesten.ts";
import { newton } from "./newton.ts";
import { harmonic, power } from "./power.ts";
import { signSearch } from "./sign-search.ts";

/** The gain that a rule applies to each of these slopes in turn. */
function gainsFor(rule, slopes) {
  let state = rule.init({ n: 1, theta: [0] });
  return slopes.map((slope, index) => {
    const update = rule.update(state, [slope], { n: index + 1, theta: [0] });
    state = JSON.parse(JSON.stringify(update.state));
    return update.step[0] / slope;
  });
}

const near = (numbers) => numbers.map((number) => expect.closeTo(number, 9));

test("the power gain is scale / (n + offset)^exponent", () => {
  expect(gainsFor(power({ scale: 2, exponent: 0.75, offset: 15 }), [1, 1])).toEqual(near([2 / 8, 2 / 17 ** 0.75]));
});

test("Kesten's gain falls only when the slope turns", () => {
  expect(gainsFor(kesten({ scale: 6 }), [1, 2, -1, -3, 1])).toEqual([6, 6, 3, 3, 2]);
});

test("Adam's steps are free of the gradient's units, and shrink in a straight line", () => {
  const rule = adam({ scale: 0.5, steps: 4 });
  let state = rule.init({ n: 1, theta: [0, 0] });
  for (const n of [1, 2, 3, 4]) {
    const update = rule.update(state, [1e-6, -1e6], { n, theta: [0, 0], region: { sums: [] } });
    expect(update.step).toEqual(near([(5 - n) / 8, (n - 5) / 8]));
    state = update.state;
  }
  expect(() => adam({ scale: 1, momentum: 1 })).toThrow("momentum must be at least 0 and below 1, but is 1");
});

test("the schedules for differences have their papers' exponents", () => {
  const wolfowitz = kieferWolfowitz({ scale: 3, step: 0.5 });
  expect([wolfowitz.step(64), ...gainsFor(wolfowitz.gain, [1, 1])]).toEqual(near([0.25, 3, 1.5]));
  const spall = spsaSchedule({ scale: 1, step: 1, offset: 9 });
  expect([spall.step(10), ...gainsFor(spall.gain, [1])]).toEqual(near([10 ** -0.101, 10 ** -0.602]));
});

const hessian = [
  [2, 1.8],
  [1.8, 2],
];
const valley = map(({ x, y }) => ({ gradient: { x: 2 * (x - 1) + 1.8 * (y - 2), y: 1.8 * (x - 1) + 2 * (y - 2) } }));

test.each([
  ["at the optimum", {}, [1, 2]],
  ["at the best point on a bound, where a clamp would miss it", { y: [-9, 1] }, [1.9, 1]],
])("Newton's first step lands %s", async (_, bounds, best) => {
  const gain = chain(newton({ hessian }), harmonic(1));
  const iterates = await lastValueFrom(
    robbinsMonro(valley, { start: { x: -4, y: 0 }, gain, bounds }).pipe(take(3), toArray()),
  );
  for (const { theta } of iterates) expect([theta.x, theta.y]).toEqual(near(best));
});

test.each([
  [() => harmonic(0), "positive"],
  [() => harmonic(Number.NaN), "NaN"],
  [() => power({ scale: 1, exponent: 0.5 }), "exponent"],
  [() => kesten({ scale: -1 }), "-1"],
  [() => newton({ hessian: [[1, 2]] }), "square"],
  [() => newton({ hessian: [[-1]] }), "positive definite"],
  [() => newton({ hessian }).init({ theta: [0] }), "2 rows"],
])("a bad setting is refused", (make, words) => {
  expect(make).toThrow(words);
});

test("the search's stride halves where a slope all but ends, and outlasts the turns of noise", () => {
  const region = { lower: [-1e9], upper: [1e9], scale: [10], sums: [], limits: [] };
  const strideAfter = (slopes) =>
    slopes.reduce(
      (state, slope) => signSearch.update(state, [slope], { n: 1, theta: [0], region }).state,
      signSearch.init({ n: 1, theta: [0], region }),
    ).strides[0];
  expect(strideAfter([-100, -100, -50])).toBe(4);
  expect(strideAfter([-100, -100, -1])).toBe(1);
  expect(strideAfter([1, -1, 1, -1, -1, 1, 1])).toBeCloseTo(1 / 4, 9);
});
