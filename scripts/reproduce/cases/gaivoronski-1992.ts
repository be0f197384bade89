import { defineModel } from "monro";
import { type Case, casesAlongTheta } from "./case.ts";

/** A case of the paper, with the limit of plain IPA. */
export interface BiasedCase extends Case {
  readonly pathwise: number;
}

const piecewise = defineModel({
  parameters: { theta: { start: 0.25, min: 0.01, max: 0.49 } },
  simulate(p, random) {
    const uniform = random.uniform();
    if (uniform < p.theta) return uniform;
    return uniform < 2 * p.theta ? -p.theta : 0;
  },
});

const rates = { lambda: { start: 1, min: 0.01, max: 20 }, mu: 2 };

const firstClock = defineModel({
  parameters: rates,
  simulate(p, random) {
    const arrival = random.exponential(1 / p.lambda);
    const departure = random.exponential(1 / p.mu);
    if (arrival < departure) return arrival;
    return departure;
  },
});

const returnTime = defineModel({
  parameters: rates,
  simulate(p, random) {
    let time = random.exponential(1 / p.lambda);
    let population = 1;
    while (population > 0) {
      const birth = random.exponential(1 / p.lambda);
      const death = random.exponential(1 / p.mu);
      time += Math.min(birth, death);
      population += birth < death ? 1 : -1;
    }
    return time;
  },
});

const race = defineModel({
  parameters: rates,
  simulate: (p, random) => (random.exponential(1 / p.lambda) < random.exponential(1 / p.mu) ? 100 : -100),
});

function rateCase(model: object, lambda: number, mu: number, mean: number, derivative: number): Case {
  return { label: `λ = ${lambda}, μ = ${mu}`, model, set: { lambda, mu }, parameter: "lambda", mean, derivative };
}

/** §3: the path jumps, or the events change order, and yet the boundary terms cancel. */
export const cancellingJumps: BiasedCase[] = [
  ...casesAlongTheta(
    piecewise,
    [0.1, 0.25, 0.4].map((theta) => [theta, -(theta ** 2) / 2, -theta]),
  ),
  ...(
    [
      [1, 1],
      [1, 2],
      [2, 0.5],
    ] as const
  ).map(([lambda, mu]) => rateCase(firstClock, lambda, mu, 1 / (lambda + mu), -1 / (lambda + mu) ** 2)),
].map((problem) => ({ ...problem, pathwise: problem.derivative }));

/** Figure 1: the time that a birth–death process takes to return to 0. */
export const returnTimes: BiasedCase[] = [10, 5, 4, 3, 2.5, 2, 1.6, 1.4, 1.25, 1.1].map((mu) => ({
  ...rateCase(returnTime, 1, mu, 1 + 1 / (mu - 1), 1 / (mu - 1) ** 2 - 1),
  pathwise: -1 - 1 / (mu ** 2 - 1),
  scale: 1 + 1 / (mu - 1) ** 2,
}));

/** Figure 4: a prize of ±100 for the first of two clocks. */
export const races: BiasedCase[] = [10, 5, 3, 2.5, 2, 1.6, 1.4, 1.25, 1.1].map((mu) => ({
  ...rateCase(race, 1, mu, (100 * (1 - mu)) / (1 + mu), (200 * mu) / (1 + mu) ** 2),
  pathwise: 0,
}));
