import type { JointEstimate } from "@monro/statistics";
import { expect, test } from "vitest";
import type { Memory } from "../method.ts";
import { learnWidening, wideningAt } from "./widening.ts";

const THETA = [1];

function estimate(value: number, variance: number): JointEstimate {
  return { value: [value], errors: [[Math.sqrt(variance)]], freedom: 63, bias: [0] };
}

/** Batches whose usual step is 1, with a bias of `curvature` × step² and a variance of 1 / step. */
function afterBatches(curvature: number, noiseShare: number): Memory {
  let memory: Memory = {};
  for (let batch = 0; batch < 100; batch++) {
    const step = wideningAt(memory, THETA, 0);
    const [slopes, biases] = [estimate(1, 1 / step), estimate(curvature * step ** 2, noiseShare / step)];
    memory = learnWidening(memory, THETA, [{ step, usual: 1, positions: [0] }], slopes, biases);
  }
  return memory;
}

test.each([
  ["goes to the least mean squared error", 0.2, 0.3, (1 / (4 * 0.2 ** 2)) ** (1 / 5)],
  ["at most doubles", 0, 0.3, 2],
  ["stays where the bias is large", 1, 0.3, 1],
  ["stays where the result is smooth", 0, 1e-6, 1],
])("a step %s", (_, curvature, noiseShare, factor) => {
  expect(wideningAt(afterBatches(curvature, noiseShare), THETA, 0)).toBeCloseTo(factor, 1);
});

test("a step is wider only at the theta where that was learned", () => {
  expect(wideningAt(afterBatches(0, 0.3), [1.01], 0)).toBe(1);
});
