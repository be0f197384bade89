import { expect, test } from "vitest";
import { settle } from "./settle.ts";

const ground = { task: { dimension: 1 }, region: { lower: [0], upper: [1e3], scale: [100], sums: [], limits: [] } };
const signs = { strides: [4], moves: [4], turns: [2], count: 5, wavered: false };

/** The iterate after 60 steps on (x − 101)², which is level from 110 on. */
function endWith(plateau) {
  let state = { phase: "settle", gain: { search: signs, settling: null }, iterates: [[100]], count: 0 };
  for (let step = 0; step < 60; step++) {
    const [x] = state.iterates.at(-1);
    const value = x < 110 ? [(x - 101) ** 2, 2 * (x - 101)] : [plateau, 0];
    state = settle.absorb(state, [{ estimate: { value }, quantities: 1 }], ground);
  }
  return state.iterates.at(-1)[0];
}

test("a long step onto a plateau is taken back, unless the plateau is better", () => {
  expect(Math.abs(endWith(81) - 101)).toBeLessThan(2);
  expect(endWith(-1)).toBeGreaterThan(110);
});
