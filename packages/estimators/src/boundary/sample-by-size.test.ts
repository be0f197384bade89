import fc from "fast-check";
import { expect, test } from "vitest";
import { sampleBySize } from "./sample-by-size.ts";

const UNIFORMS = 2000;

test.each([
  ["once", () => 1],
  ["without limit", () => Infinity],
  ["either way", (index) => (index % 2 ? 1 : Infinity)],
])("an item that may be picked %s is picked as often as it says, and no more than asked", (_, mostOf) => {
  const sizes = fc.array(fc.double({ min: 1e-3, max: 1e3, noNaN: true }), { minLength: 1, maxLength: 12 });
  const property = fc.property(sizes, fc.integer({ min: 1, max: 8 }), (sizes, count) => {
    const picked = sizes.map(() => 0);
    const stated = sizes.map(() => 0);
    let most = 0;
    for (let point = 0.5; point < UNIFORMS; point++) {
      let picks = 0;
      sampleBySize(
        sizes,
        count,
        point / UNIFORMS,
        (index, expected) => {
          most = Math.max(most, ++picks);
          picked[index] += 1 / UNIFORMS;
          stated[index] = expected;
        },
        mostOf,
      );
    }
    expect(most).toBeLessThanOrEqual(count);
    for (const index of sizes.keys()) expect(Math.abs(picked[index] - stated[index])).toBeLessThan(2 / UNIFORMS);
    expect(picked.reduce((sum, share) => sum + share)).toBeGreaterThan(0.99 * Math.min(count, sizes.length));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
