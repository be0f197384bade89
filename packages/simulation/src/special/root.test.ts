import fc from "fast-check";
import { expect, test } from "vitest";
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
