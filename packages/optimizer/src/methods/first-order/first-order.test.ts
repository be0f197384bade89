import { expect, test } from "vitest";
import { adam } from "../../gains/adam.ts";
import { dot } from "../../geometry/vectors.ts";
import { descended, openDescent } from "./descent.ts";
import { firstOrderMethod } from "./first-order.ts";
import { afterStage, firstProgress } from "./progress.ts";
import { betterForms, sharpened } from "./sharpen.ts";
import { openStage } from "./stage.ts";
import { trusting } from "./trust-region.ts";

const regionOf = (lower) => ({ lower, upper: lower.map(() => 100), scale: lower.map(() => 1), sums: [], limits: [] });
const task = { dimension: 1, constraintNames: [], exactConstraints: [] };

test("a late descent does not clip away a cost that one batch in twenty meets", () => {
  // The mean slope is exp(x) − 1.
  const stride = { task, region: regionOf([-100]), steps: 400, stages: 4, margins: [] };
  let descent = openDescent([0], 0.03, { multipliers: [], information: 0 });
  for (let n = 1; n <= stride.steps; n++) {
    const slope = (n % 20 === 10 ? 20 * Math.exp(descent.point[0]) : 0) - 1;
    descent = descended(descent, { quantities: 1, estimate: { value: [0, slope] } }, { ...stride, n });
  }
  expect(Math.abs(descent.point[0])).toBeLessThan(0.2);
});

test("a trust region shortens a step only along the directions that change the policy much", () => {
  const position = { n: 1, theta: [0, 0, 0], region: regionOf([-100, -100, -100]) };
  const scores = [
    [50, 0, 0],
    [0, 0.01, 0],
  ];
  const rule = trusting(adam({ scale: 1 }), scores, 0.1);
  const { step } = rule.update(rule.init(position), [1, 1, -1], position);
  expect(Math.hypot(...scores.map((score) => dot(score, step))) / Math.SQRT2).toBeCloseTo(0.1, 2);
  expect(step[0]).toBeGreaterThan(0);
  expect(step.slice(1)).toEqual([expect.closeTo(1, 2), expect.closeTo(-1, 2)]);
});

test("after a quiet stage, a random policy that began sure is tried again from where its choices are in doubt", () => {
  const coordinates = [{ label: "w", start: -25, min: -Infinity, max: Infinity }];
  const scored = { ...task, coordinates, sums: [], policy: "scored" };
  const progress = { ...firstProgress([-25], scored), base: [-40], stages: 2, quietStages: 1 };
  const { descents } = openStage(progress, { task: scored, costs: { values: 1, gradients: 1 } });
  expect(descents.map(({ point }) => point[0])).toEqual([-40, expect.closeTo(-1, 1)]);
});

test("sharpening multiplies only weights, within their bounds, and is kept only where it does better", () => {
  expect(sharpened([-2, 3, 30], regionOf([-100, 0, -100]))).toEqual([-8, 3, 100]);
  const costing = (cost) => ({ estimate: { value: [cost], errors: [[cost / 100]], freedom: 9, bias: [0] } });
  const better = betterForms([costing(5), costing(5)], [costing(4), costing(6)], task);
  expect(better.map(({ estimate }) => estimate.value[0])).toEqual([4, 5]);
});

test.each([
  ["scored", -0.5, 0.1, true],
  ["scored", -0.9, 0.1, false],
  ["scored", 0.7, 0.2, false],
  ["scored", -0.5, 0.3, false],
  ["pathwise", -0.5, 0.1, false],
])("a %s search whose cost of 100 moved by %s ± %s and then stands still ends: %s", (policy, change, stderr, ends) => {
  const coordinates = [{ label: "w", start: 0, min: -Infinity, max: Infinity }];
  const own = { ...task, coordinates, sums: [], policy };
  const costing = (cost, error) => ({
    theta: [0],
    work: 100,
    estimate: { value: [cost], errors: [[1 + error]], freedom: 9, bias: [0] },
  });
  const descent = { ...openDescent([0], 0.1, { multipliers: [], information: 0 }), hasMoved: true, scores: [[1]] };
  const after = (progress, end) => afterStage(progress, [descent, descent], [costing(100, 0), end, end], own);
  const before = { ...firstProgress([0], own), stages: 3, gained: 100 };
  const progress = after(after(before, costing(100 + change, stderr)), costing(100, 0.02));
  expect(progress.quietStages).toBeLessThan(2);
  expect(firstOrderMethod.answer({ progress }, { task: own }).isConverged).toBe(ends);
});
