import { expect, test } from "vitest";
import { valleyOf } from "./valley.ts";

/** For a Hessian with a diagonal of 1 and this coupling, and secants of width 1. */
function valleyWith(coupling, doubt) {
  const curvature = {
    diagonal: [1, 1],
    along: ([x, y]) => x * x + 2 * coupling * x * y + y * y,
    inverse: ([x, y]) => [x - coupling * y, y - coupling * x].map((part) => part / (1 - coupling ** 2)),
  };
  const solved = { model: { curvature }, doubts: [doubt, 0], finding: { multipliers: [] } };
  const valley = valleyOf(solved, [1, 1], { region: { sums: [] } });
  return valley && { valley, rise: curvature.along(valley) };
}

test("a secant along a valley rises as much as one in the box does, within four widths", () => {
  const { valley, rise } = valleyWith(0.8, 0.5);
  expect(valley[1] / valley[0]).toBeCloseTo(-0.8, 9);
  expect(rise).toBeCloseTo(2, 9);
  expect(valleyWith(0.999, 0.5).valley[0]).toBeCloseTo(4, 9);
});

test("there is none where the coordinates barely interact, or the curvature is sure", () => {
  expect(valleyWith(0.3, 0.5)).toBeUndefined();
  expect(valleyWith(0.8, 0.1)).toBeUndefined();
});
