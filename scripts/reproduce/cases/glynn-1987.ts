import { defineModel } from "monro";
import { markovChain, markovChainCycle, markovChainHorizon } from "monro/models";
import { type Case, casesAlongTheta } from "./case.ts";

// The chain's values come from its transition matrix: powers, the fundamental matrix and the stationary law.
export const chainHorizon: Case[] = casesAlongTheta(markovChainHorizon, [
  [0.3, 10.2320625, 45.1742948],
  [0.5, 20.3672818, 55.1883416],
  [0.7, 31.9024314, 59.2126669],
]);

export const cycleCost: Case[] = casesAlongTheta(markovChainCycle, [
  [0.3, 1.72301711, 10.886558],
  [0.5, 5.10526316, 24.234072],
  [0.7, 11.884573, 44.1405528],
]);

export const cycleLength: Case[] = casesAlongTheta(
  { ...markovChainCycle, objective: (mean: { length: number }) => mean.length },
  [
    [0.3, 1.60069984, 2.97618328],
    [0.5, 2.38157895, 4.93074792],
    [0.7, 3.5792011, 6.90981946],
  ],
);

export const chainSteadyState: Case[] = casesAlongTheta(markovChain, [
  [0.3, 1.07641487, 4.79974435],
  [0.5, 2.14364641, 5.73749275],
  [0.7, 3.32045411, 5.92221945],
]);

const rates = { lambda: { start: 1, min: 0.1, max: 10 }, mu: { start: 2, min: 0.1, max: 10 } };

const numberInSystem = defineModel({
  parameters: rates,
  initial: () => ({ customers: 0 }),
  step(state, p, random) {
    const rate = p.lambda + (state.customers > 0 ? p.mu : 0);
    const area = state.customers / rate;
    state.customers += state.customers === 0 || random.bernoulli(p.lambda / rate) ? 1 : -1;
    return { area, time: 1 / rate };
  },
  regenerates: (state) => state.customers === 0,
  objective: (mean) => mean.area / mean.time,
});

const sojourn = defineModel({
  parameters: rates,
  initial: () => ({ wait: 0 }),
  step(state, p, random) {
    const time = state.wait + random.exponential(1 / p.mu);
    state.wait = Math.max(time - random.exponential(1 / p.lambda), 0);
    return time;
  },
  regenerates: (state) => state.wait === 0,
});

/** M/M/1 with arrival rate 1: the number in the system is λ / (μ − λ), and the sojourn 1 / (μ − λ). */
export const queueSteadyState: Case[] = [4, 2, 1.25].flatMap((mu) => {
  const mean = 1 / (mu - 1);
  const caseOf = (quantity: string, model: object, parameter: string, derivative: number): Case => {
    return { label: `${quantity} by ${parameter}, μ = ${mu}`, model, set: { mu }, parameter, mean, derivative };
  };
  return [
    caseOf("number", numberInSystem, "lambda", mu * mean ** 2),
    caseOf("number", numberInSystem, "mu", -(mean ** 2)),
    caseOf("sojourn", sojourn, "lambda", mean ** 2),
    caseOf("sojourn", sojourn, "mu", -(mean ** 2)),
  ];
});
