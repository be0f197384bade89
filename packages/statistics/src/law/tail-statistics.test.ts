import { expect, test } from "vitest";
import { SampledLaw } from "./sampled-law.ts";
import { tailStatistics } from "./tail-statistics.ts";

/** The mean order statistics of n exponential draws. Both statistics are linear in them, so these give their exact means. */
function meanSample(n) {
  let value = 0;
  const pieces = Array.from({ length: n }, (_, k) => {
    value += 1 / (n - k);
    return [value, value, 1, value, value];
  });
  return new SampledLaw([pieces.flat()], 1);
}

test.each([200, 207, 219])(
  "a statistic of %i exponential draws, and its slope in their scale, has no bias to speak of",
  (n) => {
    for (const [kind, exact] of Object.entries({ quantile: Math.log(20), tailMean: Math.log(20) + 1 })) {
      const { value, slopes } = tailStatistics[kind](meanSample(n), 0.95);
      // Uncorrected, either is off by up to 0.05.
      expect(Math.abs(value - exact)).toBeLessThan(0.02);
      expect(Math.abs(slopes[0].value - exact)).toBeLessThan(0.02);
    }
  },
);

test("a quantile at the edge of an atom reaches just the next value, even where the blocks agree by chance", () => {
  const blocks = [949, 950, 950, 949].map((zeros) => [0, 0, zeros, 0, 3, 3, 1000 - zeros, 3 * (1000 - zeros)]);
  const { value, influence } = tailStatistics.quantile(new SampledLaw(blocks, 0), 0.95);
  expect(value).toBe(3);
  expect(1.96 * Math.hypot(...influence)).toBeCloseTo(3, 9);
});

test("blocks that are all alike leave a quantile at an atom's edge with no error, and not with their rounding", () => {
  const blocks = [11, 11, 10].map((calls) => [1, 1, 9 * calls, 9 * calls, 2, 2, 11 * calls, 22 * calls]);
  const { value, influence } = tailStatistics.quantile(new SampledLaw(blocks, 0), 0.45);
  expect(value).toBe(1);
  expect(Math.hypot(...influence)).toBeLessThan(1e-12);
});
