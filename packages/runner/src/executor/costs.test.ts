import fc from "fast-check";
import { expect, test } from "vitest";
import { Costs } from "./costs.ts";

const jobsOf = (works) =>
  works.map((work, first) => ({ kernel: "means", theta: [], batch: 0, first, work, detail: null }));

function costing(millisecondsPerWork) {
  const costs = new Costs();
  costs.note(jobsOf([1]), millisecondsPerWork);
  return costs;
}

test("grouping keeps every job, once and in order", () => {
  const rates = fc.constantFrom(0, 1e-6, 0.01, 1, 1e4);
  fc.assert(
    fc.property(fc.array(fc.nat(1e5)), rates, fc.integer({ min: 1, max: 9 }), (works, rate, lanes) => {
      const groups = costing(rate).group(jobsOf(works), lanes, 1);
      expect(groups.flat()).toEqual(jobsOf(works));
      expect(groups).not.toContainEqual([]);
    }),
    { seed: 1 },
  );
});

test("small jobs travel in company, and the last groups are short", () => {
  const sizes = costing(1 / 16)
    .group(jobsOf(Array(1024).fill(1)), 2, 1)
    .map((group) => group.length);
  expect(sizes).toEqual([256, 256, 128, 128, 64, 64, 32, 32, 16, 16, 16, 16]);
});

test("a short stage is shared evenly", () => {
  const groups = costing(1).group(jobsOf(Array(16).fill(1)), 2, 5);
  expect(groups.map((group) => group.length)).toEqual([8, 8]);
});

test("jobs of unknown or great cost travel alone", () => {
  expect(new Costs().group(jobsOf([1, 1, 1]), 2, 1)).toHaveLength(3);
  expect(costing(1000).group(jobsOf(Array(40).fill(1)), 2, 1)).toHaveLength(40);
});
