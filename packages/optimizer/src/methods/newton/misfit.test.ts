import { expect, test } from "vitest";
import { misfitOf } from "./misfit.ts";

/** The misfit of stages in one coordinate, with these slopes and a standard error of 1. */
function misfitWith(slopes) {
  const stages = slopes.map((slope) => ({
    point: [0],
    quantities: 1,
    secants: [],
    estimate: { value: [0, slope], errors: [[0, 1]], bias: [0, 0], freedom: 30 },
  }));
  return misfitOf({ stages, point: [0], finding: { multipliers: [], standings: ["free"] } }, { sums: [] });
}

test.each([
  ["noise", [1, -2, 0.5, 1.5, -1, 2], false, []],
  ["an arrival", [-300, -100, -30, -10, -4, -3], false, []],
  ["two stray stages", [0, 1, -1, 0, -40, -40], false, []],
  ["a gentle slope that lasts", [-2, -3, -2.5, -2, -3, -2.5], false, [0]],
  ["a swing across a kink", [-8, 9, -8, -8, 9, -8], true, []],
])("the slopes of %s are told apart", (_, slopes, swings, creeping) => {
  expect(misfitWith(slopes)).toEqual({ swings, creeping });
});
