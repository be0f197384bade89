import { RandomSource } from "@monro/simulation";
import { expect, test } from "vitest";
import { SobolPoints } from "./sobol-points.ts";

function pointsOf(batch, count) {
  const points = new SobolPoints(new RandomSource({ seed: 1, batch }));
  return Array.from({ length: count }, () => {
    points.advance();
    return Array.from({ length: 9 }, () => points.nextOr(-1));
  });
}

test("256 points put one in each 256th of every coordinate, and in each square of the first two", () => {
  const points = pointsOf(0, 256);
  const cells = (cellOf) => new Set(points.map(cellOf)).size;
  for (let coordinate = 0; coordinate < 8; coordinate++)
    expect(cells((u) => Math.floor(256 * u[coordinate]))).toBe(256);
  expect(cells(([u, v]) => 16 * Math.floor(16 * u) + Math.floor(16 * v))).toBe(256);
  expect(points.every((u) => u[8] === -1)).toBe(true);
});

test("one point's coordinates are independent uniforms", () => {
  const sets = 4000;
  const products = Array.from({ length: sets }, (_, batch) => pointsOf(batch, 3)[2]).map((u) => u[0] * u[1] * u[7]);
  const mean = products.reduce((sum, product) => sum + product) / sets;
  expect(Math.abs(mean - 1 / 8)).toBeLessThan(4 * Math.sqrt((1 / 27 - 1 / 64) / sets));
});
