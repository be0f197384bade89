// Problems with kinks, steps and plateaus that played no part in the design of the driver.
import { defineModel } from "monro";
import { type ExactProblem, isWithin, type Tolerances } from "./exact-answers.ts";

function problem(
  name: string,
  model: object,
  optimum: Record<string, number>,
  best: number,
  within: Tolerances,
): ExactProblem {
  return { name, model, optimum, best, isRight: isWithin(optimum, within) };
}

/** Hours beyond 40 cost more than the demand that they would serve. A second, smooth parameter leans on the first. */
const overtime = defineModel({
  parameters: { hours: { start: 25, min: 0, max: 80 }, setting: { start: 1, min: -10, max: 10 } },
  simulate(p, random) {
    const wages = 2 * p.hours + 3 * Math.max(0, p.hours - 40);
    return (
      wages + 3 * Math.max(0, random.exponential(200) - p.hours) + (p.setting + p.hours / 40 - random.normal(3, 1)) ** 2
    );
  },
});

/** Postage rises with each 250 g that is begun, and the worth of a parcel with the root of its weight. */
const postage = defineModel({
  parameters: { weight: { start: 330, min: 10, max: 3000 } },
  goal: "maximize",
  simulate: (p, random) => 6 * Math.sqrt(p.weight) * random.uniform(0.5, 1.5) - 25 * Math.ceil(p.weight / 250),
});

/** A depot between two districts, placed for the worse of their mean squared distances. The kink is a curve. */
const depot = defineModel({
  parameters: { x: { start: 4, min: -5, max: 10 }, y: { start: -1, min: -5, max: 10 } },
  simulate: (p, random) => ({
    near: (p.x - random.normal(0, 1)) ** 2 + (p.y - random.normal(0, 1)) ** 2,
    far: 2 * ((p.x - random.normal(3, 0.5)) ** 2 + (p.y - random.normal(4, 0.5)) ** 2),
  }),
  objective: (mean) => Math.max(mean.near, mean.far),
});
const depotDistance = 10 - Math.sqrt(51);

/** A price that starts so high that nobody buys. */
const reservePrice = defineModel({
  parameters: { price: { start: 60, min: 0, max: 100 } },
  goal: "maximize",
  simulate: (p, random) => (random.uniform(0, 10) > p.price ? p.price : 0),
});

/** A promised time for jobs whose length is one of five, and is often that of the job before. */
const promise = defineModel({
  parameters: { promised: { start: 9.5, min: 0, max: 20 } },
  initial: () => ({ length: 3 }),
  step(job, p, random) {
    const next = [2, 3, 5, 8, 13][random.categorical([0.3, 0.3, 0.25, 0.1, 0.05])]!;
    if (random.uniform() < 0.5) job.length = next;
    return 1.5 * p.promised + (job.length > p.promised ? 20 : 0);
  },
});

export const roughProblems: readonly ExactProblem[] = [
  problem("overtime", overtime, { hours: 40, setting: 2 }, 81 + 600 * Math.exp(-0.2), {
    hours: [0.01, 0.01],
    setting: [0.05, 0.05],
  }),
  problem("postage", postage, { weight: 1000 }, 6 * Math.sqrt(1000) - 100, { weight: [0.01, 0] }),
  problem("depot", depot, { x: 0.6 * depotDistance, y: 0.8 * depotDistance }, depotDistance ** 2 + 2, {
    x: [0.05, 0.05],
    y: [0.05, 0.05],
  }),
  problem("reserve price", reservePrice, { price: 5 }, 2.5, { price: [0.1, 0.1] }),
  problem("promised time", promise, { promised: 5 }, 10.5, { promised: [0, 1e-3] }),
];
