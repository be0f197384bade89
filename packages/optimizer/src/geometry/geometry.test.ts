import { sum } from "@monro/statistics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { nearestStep } from "./quadratic-program.ts";
import { project } from "./region.ts";
import { diagonalMetric, dot } from "./vectors.ts";

const whole = (min, max, length) => fc.array(fc.integer({ min, max }), { minLength: length, maxLength: length });

test("the nearest step meets the conditions of Karush, Kuhn and Tucker, also with repeated and parallel rows", () => {
  const row = fc.record({
    normal: whole(-2, 2, 4),
    slack: fc.nat(2),
    equality: fc.constantFrom(false, false, false, true),
  });
  const cases = [whole(-9, 9, 4), whole(-3, 3, 4), whole(-2, 2, 4), fc.array(row, { maxLength: 8 })];
  fc.assert(
    fc.property(...cases, (free, inside, powers, shapes) => {
      const weights = powers.map((power) => 10 ** power);
      const rows = shapes.map(({ normal, slack, equality }) => ({
        normal,
        equality,
        limit: dot(normal, inside) + (equality ? 0 : slack),
      }));
      const { step, active } = nearestStep(free, diagonalMetric(weights), rows);
      for (const { normal, limit } of rows) expect(dot(normal, step) - limit).toBeLessThan(1e-6);
      for (const { row, multiplier } of active) {
        expect(dot(row.normal, step)).toBeCloseTo(row.limit, 5);
        if (!row.equality) expect(multiplier).toBeGreaterThan(-1e-6);
      }
      for (const [i, weight] of weights.entries()) {
        const push = sum(active.map(({ row, multiplier }) => multiplier * row.normal[i]));
        expect(free[i] - weight * push).toBeCloseTo(step[i], 4);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("rows that contradict each other have no step", () => {
  const rows = [
    { normal: [1, 1], limit: -1 },
    { normal: [-2, -2], limit: 1 },
  ];
  expect(nearestStep([0, 0], diagonalMetric([1, 1]), rows)).toBeUndefined();
});

const box = { lower: [-5, -5], upper: [5, 5], scale: [1, 1], sums: [] };

test("a projected point meets a curved limit exactly, and one inside stays where it is", () => {
  const disc = { ...box, limits: [([x, y]) => x * x + y * y - 1] };
  fc.assert(
    fc.property(whole(-90, 90, 2), (tenths) => {
      const target = tenths.map((tenth) => tenth / 10);
      const point = project(disc, target);
      expect(disc.limits[0](point)).toBeLessThanOrEqual(0);
      expect(Math.hypot(...point)).toBeCloseTo(Math.min(1, Math.hypot(...target)), 6);
    }),
    { seed: 1 },
  );
});

test("two limits may state an equation, and a region may be empty", () => {
  const line = { ...box, limits: [([x, y]) => x - 3 * y - 0.1, ([x, y]) => 3 * y + 0.1 - x] };
  const [x, y] = project(line, [2, -1]);
  expect(x - 3 * y).toBeCloseTo(0.1, 8);
  expect(project({ ...box, limits: [([x]) => 6 - x] }, [0, 0])).toBeUndefined();
});
