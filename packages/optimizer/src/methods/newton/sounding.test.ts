import { expect, test } from "vitest";
import { pooledAt, rescaled, SLOPE_DOUBT, safeChange } from "./sounding.ts";

const figure = (value, stderr) => ({ value, stderr, shift: 0, freedom: Infinity, bias: 0, inputSlopes: [] });

test.each([-5, -0.2, 0, 3])("a safe change from %d ends with its interval on the limit", (value) => {
  const change = safeChange(figure(value, 0.1));
  expect(value + change + 1.96 * Math.hypot(0.1, SLOPE_DOUBT * change)).toBeCloseTo(0, 5);
});

test("an earlier round counts by its work, though it saw no event, and hardly at all from far away", () => {
  const latest = { point: [0], work: 100, quantities: [figure(1, 0.2)] };
  const after = (place) => pooledAt([{ point: [place], work: 300, quantities: [figure(0, 0)] }, latest], 0, [1]);
  expect(after(0)).toMatchObject({ value: expect.closeTo(0.25), stderr: expect.closeTo(0.05) });
  expect(after(1e4)).toMatchObject({ value: expect.closeTo(1, 3), stderr: expect.closeTo(0.1) });
});

test("a slope gives way to a change that was measured closely, and not to one that noise hides", () => {
  const after = (stderr) =>
    [0, 1].map((place) => ({ point: [place], work: 9, quantities: [figure(5 * place, stderr)] }));
  expect(rescaled(after(0.01), 0, [1])).toEqual([expect.closeTo(5, 2)]);
  expect(rescaled(after(100), 0, [1])).toEqual([expect.closeTo(1, 2)]);
});
