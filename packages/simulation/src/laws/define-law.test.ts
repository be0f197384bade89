import { describe, expect, test } from "vitest";
import { RandomSource } from "../random/random-source.ts";
import { defineLaw, lawOf } from "./define-law.ts";
import { laws } from "./laws.ts";

const drawFrom = (law, ...args) => new RandomSource({ seed: 1, batch: 0 }).draw(law, ...args);

describe.each([
  ["weibull", [1.7, 3]],
  ["normal", [1e-13, 2]],
  ["normal", [1e4, 2]],
  ["pareto", [2.5, 1e-6]],
  ["uniform", [0, 3]],
  ["truncatedNormal", [1, 2, 0, Infinity]],
])("what is derived from the quantile of %s %j", (name, args) => {
  const exact = laws[name];
  const derived = lawOf(
    defineLaw({ name, quantile: (u, ...at) => exact.quantile(u, at), cdf: (x, ...at) => exact.cdf(x, at) }),
  );
  const [found, wanted] = [new Float64Array(args.length), new Float64Array(args.length)];

  test("is what its formulas give", () => {
    for (const u of [1e-3, 0.2, 0.6, 0.999]) {
      const x = exact.quantile(u, args);
      const expectWithin = (tolerance) =>
        expect(Math.max(...found.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(
          tolerance * Math.max(...wanted.map(Math.abs)),
        );
      expect(derived.logDensity(x, args)).toBeCloseTo(exact.logDensity(x, args), 6);
      derived.slopes(u, x, args, found);
      exact.slopes(u, x, args, wanted);
      expectWithin(1e-6);
      derived.score(x, args, found);
      exact.score(x, args, wanted);
      expectWithin(2e-3);
    }
    expect(args.map((_, i) => derived.supportMoves(args, i))).toEqual(args.map((_, i) => exact.supportMoves(args, i)));
  });
});

test.each([
  [undefined, "the definition must be { name, quantile, cdf }, but it is undefined"],
  [{ quantile: (u) => u }, "name must be a text"],
  [{ name: "x" }, "the quantile of x must be a function, but it is undefined"],
  [{ name: "x", quantile: (u) => u, cdf: 1 }, "the cdf of x must be a function"],
  [{ name: "x", quantiel: (u) => u }, /no field "quantiel".*quantile/],
])("a malformed definition is refused: %j", (definition, message) => {
  expect(() => defineLaw(definition)).toThrow(message);
});

test.each([
  ["a falling quantile", { quantile: (u, m) => -m * Math.log(u) }, "rise with u"],
  ["a missing argument", { quantile: (u, a, b) => a + b * u }, "for the arguments [2] it gives NaN"],
  ["a quantile that fails in a tail", { quantile: (u) => Math.sqrt(u - 0.01) }, "is NaN"],
  ["a discrete law", { quantile: (u) => Math.floor(1e4 * u) }, "must be continuous"],
  ["a gap", { quantile: (u, m) => (u < 0.3 ? u : u + m) }, "jumps at 0.3"],
  [
    "a rate taken for a mean",
    { quantile: (u, m) => -m * Math.log1p(-u), cdf: (x, m) => 1 - Math.exp(-m * x) },
    "cdf must undo quantile",
  ],
])("%s is refused at the first draw", (_, functions, message) => {
  expect(() => drawFrom(defineLaw({ name: "wrong", ...functions }), 2)).toThrow(message);
});

test("a law must come from defineLaw, before the run", () => {
  const definition = { name: "late", quantile: (u) => u };
  expect(() => drawFrom(definition)).toThrow("must come from defineLaw");
  const random = new RandomSource({ seed: 1, batch: 0 });
  expect(() => random.draw(defineLaw(definition))).toThrow("defined while the model ran");
});
