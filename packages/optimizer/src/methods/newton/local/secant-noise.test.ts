import { expect, test } from "vitest";
import { noisesOf } from "./secant-noise.ts";

const secants = (variance) =>
  Array.from({ length: 4 }, (_, k) => ({ move: [k % 2 ? 0.4 : -0.4], variances: [variance], weight: 3 }));

test("the noise of a curvature is that of the mean of its secants' slopes", () => {
  expect(noisesOf(secants(0.25), [5])[0]).toBeCloseTo(0.5 / 0.4 / Math.sqrt(4) / 5, 12);
});

test("secants whose noise cancels add no doubt", () => {
  expect(noisesOf(secants(0), [5])).toEqual([0]);
});
