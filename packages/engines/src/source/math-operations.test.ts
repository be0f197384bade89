import { expect, test } from "vitest";
import { mathOperations, power } from "./math-operations.ts";

test.each([...mathOperations.values()])("the slopes of Math.$name agree with differences", (operation) => {
  const [a, b, step] = [operation.name === "acosh" ? 1.625 : 0.625, 1.75, 2 ** -12];
  const { apply } = operation;
  const result = apply(a, b);
  expect(operation.slopeInA(a, b, result)).toBeCloseTo((apply(a + step, b) - apply(a - step, b)) / (2 * step), 5);
  expect(operation.slopeInB(a, b, result)).toBeCloseTo((apply(a, b + step) - apply(a, b - step)) / (2 * step), 5);
});

test("a power of zero has slopes that are numbers", () => {
  expect(power.slopeInA(0, 0, 1)).toBe(0);
  expect(power.slopeInB(0, 2, 0)).toBe(0);
});
