// Each way in which the optimum's interval is widened, on a case where it would not hold without that.
import { RandomSource } from "@monro/simulation";
import { expect, test } from "vitest";
import { average, holds, overSeeds } from "../../../../../../test/support/synthetic-oracle.ts";
import { halfWidthOf } from "../../../driver/figure.ts";
import { widened } from "./inference.ts";
import { solveStages } from "./solve-stages.ts";

test("a short run that is still on its way allows for the steps that are left", async () => {
  const wall = {
    dimension: 1,
    axes: [{ start: 1, min: 0, max: 10 }],
    exact: ([x]) => [Math.exp(6 * (x - 3)) / 6 - x, Math.exp(6 * (x - 3)) - 1],
    noise: [0.01, 0.01],
  };
  const runs = (await Promise.all([400, 500, 600, 800].map((budget) => overSeeds(3, wall, { budget })))).flat();
  expect(average(runs.map(({ optimum }) => holds(optimum[0], 3)))).toBeGreaterThan(0.7);
  expect(Math.min(...runs.map(({ optimum }) => optimum[0].stderr))).toBeLessThan(0.2);
});

test("an error that is divided by a doubtful curvature is still held 95 times in 100", () => {
  const doubt = 0.3;
  const figure = { value: 0, shift: 0, stderr: 1, freedom: Infinity, bias: 0, inputSlopes: null };
  const half = halfWidthOf(widened(figure, doubt, { fromCentre: 0, fromLatest: 0 }, 1));
  const random = new RandomSource({ seed: 1, batch: 0 });
  const errors = Array.from({ length: 20_000 }, () => Math.abs(random.normal(0, 1) / random.normal(1, doubt)));
  // The plain 1.96 holds 90 in 100, and a share of 20,000 has a standard error of 0.002.
  expect(average(errors.map((error) => Number(error <= half)))).toBeGreaterThan(0.935);
  expect(half).toBeLessThan(3);
});

/** The half-width from one stage at an optimum of 0, whose slope has an error of 0.01, with eight secants from −1 to 1. */
function halfWidthWith({ change, bulge, variance }) {
  const secants = Array.from({ length: 8 }, () => ({
    move: [2],
    change: [0, change],
    bulge: [bulge],
    variances: [variance],
    work: 100,
  }));
  const errors = Array.from({ length: 100 }, (_, k) => [0, k % 2 ? 0.001 : -0.001]);
  const estimate = { value: [0, 0], errors, freedom: 99, bias: [0, 0] };
  const stage = { point: [0], estimate, quantities: 1, work: 1000, settled: true, secants, inputEffects: [] };
  const task = { dimension: 1, inputCovariance: [], constraintNames: [], exactConstraints: [] };
  const region = { lower: [-9], upper: [9], scale: [1], sums: [], limits: [] };
  const evidence = { stages: [stage], window: [1], widths: [1], radius: [1], prices: [] };
  return halfWidthOf(solveStages(evidence, task, region).finding.point[0]);
}

test("secants that climb an exponential wall do not narrow the interval", () => {
  // The slope is exp(3x) − 1, so the curvature at 0 is 3, where the secants show 10.
  const wall = { change: 2 * Math.sinh(3), bulge: 2 * Math.cosh(3) - 2, variance: 0 };
  expect(halfWidthWith(wall)).toBeGreaterThan((1.96 * 0.01) / 3);
  expect(halfWidthWith({ change: 6, bulge: 0, variance: 0 })).toBeCloseTo((1.98 * 0.01) / 3, 4);
});

test("noisy secants that agree by chance do not narrow the interval", () => {
  // Their mean shows a curvature of 3 with a standard error of 1.
  expect(halfWidthWith({ change: 6, bulge: 0, variance: 32 })).toBeGreaterThan((1.3 * 1.96 * 0.01) / 3);
});
