import fc from "fast-check";
import { expect, test } from "vitest";
import { zerosOf } from "./zeros.ts";

const curveOf = (f, slope) => (at) => ({ at, value: f(at), slope: slope(at) });

test("both zeros of a parabola are found between two knots, however close together", () => {
  const centres = fc.double({ min: -0.9, max: 0.9, noNaN: true });
  const property = fc.property(centres, fc.double({ min: 1e-5, max: 0.09, noNaN: true }), (centre, half) => {
    const parabola = curveOf(
      (x) => (x - centre) ** 2 - half ** 2,
      (x) => 2 * (x - centre),
    );
    expect(zerosOf(parabola, [-1, 1])).toEqual([expect.closeTo(centre - half, 10), expect.closeTo(centre + half, 10)]);
  });
  fc.assert(property, { seed: 1 });
});

test("a curve that swings many times between knots gives every zero", () => {
  const zeros = zerosOf(
    curveOf(
      (x) => Math.sin(40 * x),
      (x) => 40 * Math.cos(40 * x),
    ),
    [0.01, 1, 2],
  );
  expect(zeros).toEqual(Array.from({ length: 25 }, (_, k) => expect.closeTo(((k + 1) * Math.PI) / 40, 12)));
});

test("a zero next to where the curve stops being a number is found, and so is that edge", () => {
  const zeros = zerosOf(
    curveOf(
      (x) => Math.log(x) + 5,
      (x) => 1 / x,
    ),
    [-1, 2],
  );
  expect(zeros).toEqual([expect.closeTo(0, 6), expect.closeTo(Math.exp(-5), 12)]);
});
