import { finiteDifference, hybrid, likelihoodRatio, pathwise, spsa } from "monro/estimators";
import { harmonic, robbinsMonro } from "monro/optimizer";
import { lastValueFrom, take } from "rxjs";
import { expect, test } from "vitest";

/** MM1-1 of the SimOpt testbed, whose exact optimum is 2.8293. */
const queue = {
  parameters: { rate: { start: 5, min: 2, max: 8 } },
  simulate(p, random) {
    let [sojourn, total] = [0, 0];
    for (let customer = 1; customer <= 250; customer++) {
      sojourn = Math.max(sojourn - random.exponential(1 / 1.5), 0) + random.exponential(1 / p.rate);
      if (customer > 50) total += sojourn;
    }
    return total / 200;
  },
  objective: (sojourn, p) => sojourn + 0.1 * p.rate ** 2,
};

/** The default step of differences is still 8% of the rate after so few calls, which moves the optimum by 0.9%. */
const step = 0.03;

test.each([
  ["pathwise", pathwise, { batch: 4 }],
  ["hybrid", hybrid, { batch: 4 }],
  ["likelihood ratio", likelihoodRatio, { batch: 32 }],
  ["finite differences", finiteDifference, { batch: 4, step }],
  ["SPSA", spsa, { batch: 4, step }],
])("%s drives the recursion to within 1% of the optimum", async (_, estimator, options) => {
  for (const gain of [harmonic(1.5), undefined]) {
    const iterates = robbinsMonro(estimator(queue, { seed: 1, ...options }), { start: { rate: 5 }, gain });
    const { average } = await lastValueFrom(iterates.pipe(take(1000)));
    expect(Math.abs(average.rate / 2.8293 - 1)).toBeLessThan(0.01);
  }
});
