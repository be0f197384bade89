import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  addPaired,
  estimateOf,
  evenShares,
  freedomOf,
  joinBlocks,
  marginal,
  meanOfBlocks,
  mergeBlocks,
  pool,
  steadyState,
  tailIndex,
  transform,
  varianceOf,
} from "./index.ts";

/** Park and Miller's generator, as this package may not import the project's own. */
function uniforms(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const single = (...numbers) => numbers.map((number) => ({ count: 1, sums: [number] }));

describe("estimates", () => {
  test("the half-width is Student's, plus the bias, and stderr is that over 1.96", () => {
    const { interval, stderr } = estimateOf(10, 2, 4, 0.5);
    expect(interval[1] - 10).toBeCloseTo(2 * 2.776445 + 0.5, 5);
    expect(stderr * 1.96).toBeCloseTo(interval[1] - 10, 12);
  });

  test("one sample has an unknown error, not an error of 0", () => {
    expect(marginal(meanOfBlocks(single(3)), 0)).toEqual({
      value: 3,
      stderr: Infinity,
      interval: [-Infinity, Infinity],
    });
  });

  test("the variance of a mean is the textbook's", () => {
    expect(varianceOf(meanOfBlocks(single(1, 2, 3, 6)), 0)).toBeCloseTo(14 / 3 / 4, 12);
  });

  test("one rare event leaves about two degrees of freedom", () => {
    expect(freedomOf(meanOfBlocks(single(1, ...new Array(63).fill(0))), 0)).toBeCloseTo(2.1, 1);
  });
});

describe("blocks", () => {
  const blocks = fc.array(fc.record({ count: fc.integer({ min: 1, max: 9 }), sums: fc.tuple(fc.integer()) }), {
    minLength: 1,
  });

  test("merging loses nothing", () => {
    const property = fc.property(blocks, fc.integer({ min: 1, max: 5 }), (all, limit) => {
      expect(mergeBlocks(all, limit).length).toBe(Math.min(limit, all.length));
      expect(joinBlocks(mergeBlocks(all, limit))).toEqual(joinBlocks(all));
    });
    fc.assert(property, { seed: 1 });
  });

  test("even shares add up, and differ by at most 1", () => {
    const property = fc.property(fc.nat(1e12), fc.integer({ min: 1, max: 99 }), (total, count) => {
      const shares = evenShares(total, count);
      expect(shares.reduce((sum, share) => sum + share)).toBe(total);
      expect(shares[0] - shares.at(-1)).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("combinations", () => {
  const [a, b] = [meanOfBlocks(single(1, 5, 9)), meanOfBlocks(single(2, 6, 10))];

  test("common noise cancels in a paired difference", () => {
    const difference = addPaired([b, a], [1, -1]);
    expect([difference.value[0], varianceOf(difference, 0)]).toEqual([1, 0]);
  });

  test("pooling two equal samples halves the variance and adds the freedoms", () => {
    const pooled = pool([a, b], [3, 3]);
    expect([pooled.value[0], pooled.freedom]).toEqual([5.5, 4]);
    expect(varianceOf(pooled, 0)).toBeCloseTo(varianceOf(a, 0) / 2, 12);
  });

  test("the delta method scales error and bias by the derivative", () => {
    const squared = transform({ ...a, bias: [0.1] }, ([x]) => [x * x]);
    expect(varianceOf(squared, 0)).toBeCloseTo(100 * varianceOf(a, 0), 8);
    expect(squared.bias[0]).toBeCloseTo(1, 10);
  });
});

describe("steady state", () => {
  /** x ← keep·x + noise, whose mean is 0 and whose correlation time is (1 + keep) / (1 − keep). */
  function chain(next, keep, start = 0, drift = 0) {
    let x = start;
    return Array.from({ length: 256 }, () => {
      let sum = 0;
      for (let step = 0; step < 8; step++) {
        x = keep * x + next() - 0.5 + drift;
        sum += x;
      }
      return { count: 8, sums: [sum] };
    });
  }

  test("intervals cover although neighbouring blocks are correlated", () => {
    const next = uniforms(1);
    const results = Array.from({ length: 500 }, () => steadyState([chain(next, 0.95)], 1));
    const covered = results.filter(({ estimate }) => Math.abs(estimate.value[0]) < 1.96 * marginal(estimate, 0).stderr);
    expect(covered.length / 500).toBeGreaterThan(0.92);
    expect(covered.length / 500).toBeLessThan(0.99);
    expect(results.filter(({ settled }) => settled).length).toBeGreaterThan(490);
    expect(results.map(({ relaxation }) => relaxation).sort((x, y) => x - y)[250] / 39).toBeCloseTo(1, 0);
  });

  test("a start far from the steady state is dropped", () => {
    const { estimate, settled } = steadyState([chain(uniforms(2), 0.95, 1e4)], 1);
    expect(settled).toBe(true);
    expect(Math.abs(estimate.value[0])).toBeLessThan(4 * marginal(estimate, 0).stderr);
    expect(marginal(estimate, 0).stderr).toBeLessThan(0.3);
  });

  test("a drift never settles", () => {
    expect(steadyState([chain(uniforms(3), 1, 0, 0.05)], 1).settled).toBe(false);
  });
});

test.each([1.5, 3])("Hill's estimate finds a Pareto tail of index %d", (index) => {
  const next = uniforms(4);
  const { value, stderr } = tailIndex(
    Array.from({ length: 40_000 }, () => (next() < 0.5 ? -1 : 1) * next() ** (-1 / index)).concat(
      new Array(999).fill(0),
    ),
  );
  expect(Math.abs(value - index)).toBeLessThan(4 * stderr);
  expect(stderr).toBeLessThan(0.1 * index);
});

test.each([40, 100, 135])("a fixed penalty in %i of 20,000 samples is no power tail", (penalties) => {
  const next = uniforms(5);
  const samples = Array.from({ length: 20_000 }, (_, at) => Math.log(next()) + (at < penalties ? 500 : 0));
  expect(tailIndex(samples).value).toBeGreaterThan(3);
});
