import { RandomSource } from "@monro/simulation";
import { expect, test } from "vitest";
import { skewsOf } from "./skew.ts";

/** The skew that 16 secants of half-length 1 around 0 show for this slope, whose bulges have so much noise. */
function skewOf(slope, noise, seed = 1) {
  const random = new RandomSource({ seed, batch: 0 });
  const bulge = slope(1) + slope(-1) - 2 * slope(0);
  const secants = Array.from({ length: 16 }, (_, k) => ({
    move: [k % 2 ? 2 : -2],
    bulge: [bulge + random.normal(0, noise)],
    weight: 1,
  }));
  return skewsOf(secants, [(slope(1) - slope(-1)) / 2])[0];
}

test.each([0.5, 2])("an exponential wall of rate %d has a share of tanh(rate / 2)", (rate) => {
  const { share, width } = skewOf((x) => Math.exp(rate * x), 0);
  expect(share).toBeCloseTo(Math.tanh(rate / 2), 12);
  expect(width).toBe(1);
});

test.each([0.5, 30])("a parabola's bulges with a noise of %d raise no doubt", (noise) => {
  for (let seed = 1; seed <= 50; seed++) expect(skewOf((x) => x, noise, seed).share).toBeLessThan(0.15);
});
