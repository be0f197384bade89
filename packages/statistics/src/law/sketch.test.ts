import { expect, test } from "vitest";
import { SampledLaw } from "./sampled-law.ts";
import { SketchWriter } from "./sketch.ts";

/** An even spread of uniforms, in a scrambled order. */
const uniforms = Array.from({ length: 50_000 }, (_, i) => ((i + 0.5) * 0.6180339887498949) % 1);

function sketchOf(values) {
  const writer = new SketchWriter(0);
  for (const value of values) writer.add(value, 1, new Float64Array(0), 0);
  return writer.take();
}

test.each([
  ["an exponential law", (u) => -Math.log(u)],
  ["a narrow law far from 0", (u) => 1e6 + u / 1000],
  ["a heavy tail on both sides", (u) => Math.tan(Math.PI * (u - 0.5))],
  ["a tight cluster beside a wide one", (u) => (u < 0.3 ? 50 * u : 1000 + Math.log((u - 0.3) / (1 - u)))],
  ["two clusters that part near a level", (u) => (u < 0.951 ? 1000 + u : 1020 + u)],
  ["whole numbers", (u) => Math.floor(-20 * Math.log(u))],
  ["an atom among other values", (u) => (u < 0.3 ? 0.7001 : u)],
])("a sketch of %s is small, and keeps the rank of each quantile", (_, quantileOf) => {
  const values = uniforms.map(quantileOf);
  const sketch = sketchOf(values);
  expect(sketch.length).toBeLessThanOrEqual(4096);
  const law = new SampledLaw([sketch], 0);
  for (const level of [0.01, 0.5, 0.95, 0.999]) {
    const quantile = law.quantile(level);
    const slack = 0.1 * Math.sqrt((level * (1 - level)) / values.length) + 2 / values.length;
    expect(values.filter((value) => value < quantile).length / values.length).toBeLessThan(level + slack);
    expect(values.filter((value) => value <= quantile).length / values.length).toBeGreaterThan(level - slack);
  }
});
