import fc from "fast-check";
import { expect, test } from "vitest";
import { constantPolynomial, plus, times, unknownPolynomial, vanishesWith } from "./polynomial.ts";

const [a, b, c] = ["a", "b", "c"].map(unknownPolynomial);
const gap = plus(times(a, b), c, -2);

const polynomials = fc
  .array(fc.tuple(fc.integer({ min: -3, max: 3 }), fc.array(fc.constantFrom(a, b, c), { maxLength: 2 })), {
    maxLength: 4,
  })
  .map((terms) =>
    terms.reduce((sum, [factor, names]) => plus(sum, names.reduce(times, constantPolynomial(1)), factor), new Map()),
  );

test("a multiple of a gap vanishes with it, and stops doing so when anything is added", () => {
  const property = fc.property(polynomials, fc.constantFrom(constantPolynomial(1), a, c), (factor, extra) => {
    expect(vanishesWith(times(factor, gap), gap)).toBe(true);
    expect(vanishesWith(plus(times(factor, gap), extra), gap)).toBe(false);
  });
  fc.assert(property, { seed: 1 });
});

test("a gap that is a constant proves nothing", () => {
  expect(vanishesWith(a, constantPolynomial(2))).toBe(false);
});
