import { expect, test } from "vitest";
import { noisesOf, overstatementOf } from "./secant-noise.ts";

const secants = (variance) =>
  Array.from({ length: 4 }, (_, k) => ({ move: [k % 2 ? 0.4 : -0.4], variances: [variance], weight: 3 }));

test("the noise of a curvature is that of the mean of its secants' slopes", () => {
  expect(noisesOf(secants(0.25), [5])[0]).toBeCloseTo(0.5 / 0.4 / Math.sqrt(4) / 5, 12);
});

test("the overstatement is that of a secant across 1/x", () => {
  const slope = (x) => -1 / x ** 2;
  const secant = (slope(2.2) - slope(1.8)) / 0.4;
  expect(overstatementOf(secants(1), [2])).toBeCloseTo(secant / (2 / 2 ** 3) - 1, 3);
});

test("secants whose noise cancels add no doubt", () => {
  expect([noisesOf(secants(0), [5]), overstatementOf(secants(0), [2])]).toEqual([[0], 0]);
});
