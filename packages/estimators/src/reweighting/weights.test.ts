import { expect, test } from "vitest";
import { doubtOf, effectiveSamples, errorIsUnknown, joinWeights, WeightCensus } from "./weights.ts";

/** The census of a law's quantiles at evenly spread uniforms. */
function censusOf(quantile, count = 20_000, from = 0) {
  const census = new WeightCensus(count);
  for (let at = from + 1; at <= from + count; at++) census.add(quantile((at * 0.6180339887498949) % 1));
  return census.weights();
}

const pareto = (shape) => (uniform) => uniform ** -shape;

test("a tail with four moments is trusted, and one without a variance is not", () => {
  expect(doubtOf(censusOf(pareto(0.22)))).toBeUndefined();
  expect(doubtOf(censusOf(pareto(0.5)))).toMatch(/may be infinite/);
  expect([0.5, 0.8].map((shape) => errorIsUnknown(censusOf(pareto(shape))))).toEqual([false, true]);
});

test("a tail must be lighter where runs have no fixed length", () => {
  expect(doubtOf(censusOf(pareto(0.22)), true)).toMatch(/may be infinite/);
  expect(doubtOf(censusOf(pareto(0.12)), true)).toBeUndefined();
});

test("weights that are uneven but bounded, or take a few values, are trusted", () => {
  expect(doubtOf(censusOf((uniform) => uniform ** 12))).toBeUndefined();
  expect(doubtOf(censusOf((uniform) => (uniform < 0.01 ? 8 : uniform < 0.2 ? 3 : 0.4)))).toBeUndefined();
});

test("a few large weights leave few effective samples", () => {
  const weights = censusOf((uniform) => (uniform < 0.005 ? 200 : 0));
  expect(effectiveSamples(weights)).toBeCloseTo(100, -1);
  expect(doubtOf(weights)).toMatch(/too few samples/);
});

test("the censuses of a sample's parts give the tail of the whole", () => {
  const parts = [0, 1, 2, 3].map((part) => censusOf(pareto(0.5), 5000, 5000 * part));
  expect(joinWeights(parts).largest).toEqual(censusOf(pareto(0.5)).largest);
});
