import { openProblem } from "@monro/simulation";
import { expect, test } from "vitest";
import { jitter } from "./jitter.ts";

function jittered(parameters) {
  const problem = openProblem({ parameters, simulate: () => 0 }, {});
  const theta = problem.coordinates.map(({ start }) => start);
  return jitter(problem, theta);
}

test.each([0, 0.5, 1])("equal parameters at %f move apart in their order, and inside their bounds", (start) => {
  const [a, b, c] = jittered({ t: { start: [start, start, start], min: 0, max: 1 } });
  expect(0 < a && a < b && b < c && c < 1).toBe(true);
  for (const value of [a, c]) expect(value).toBeCloseTo(start, 5);
});

test("a sum keeps its total, and an integer its value", () => {
  const [a, b, c, n] = jittered({
    shares: { start: [0, 0.25, 0.75], min: 0, max: 1, sum: 1 },
    n: { start: 3, min: 1, max: 9, integer: true },
  });
  expect(a).toBeGreaterThan(0);
  expect(a + b + c).toBeCloseTo(1, 14);
  expect(n).toBe(3);
});
