import fc from "fast-check";
import { expect, test } from "vitest";
import { fillRoots } from "../random/simd-generator.ts";
import { root } from "./root.ts";

test("a root agrees with ** to within the rounding of its logarithm", () => {
  const property = fc.property(
    fc.double({ min: -40, max: 4, noNaN: true }),
    fc.double({ min: 0.125, max: 50, noNaN: true }),
    (log, degree) => {
      const x = Math.exp(log);
      const tolerance = 4 * Number.EPSILON * (1 + Math.abs(log) / degree + 1 / degree);
      expect(Math.abs(root(x, degree) / x ** (1 / degree) - 1)).toBeLessThan(tolerance);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([0.125, 0.7, 1, 3])("a block of roots of degree %d has the same bits as each alone", (degree) => {
  const numbers = Float64Array.from({ length: 1301 }, (_, i) => Math.exp(4 - i / 31));
  const roots = new Float64Array(numbers.length + 5);
  fillRoots(numbers, degree, roots, 5);
  expect(roots.subarray(5)).toEqual(numbers.map((x) => root(x, degree)));
});
