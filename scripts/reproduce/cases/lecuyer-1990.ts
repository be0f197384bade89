import {
  closedJackson,
  closedJacksonTransient,
  firstCustomers,
  kOutOfN,
  scaledBernoulli,
  serviceMixture,
  twoPointProbability,
  twoPointSupport,
} from "monro/models";
import { type Case, casesAlongTheta } from "./case.ts";

// The queues' values come from the recursion of the paper's Appendix.
export const exponentialService: Case[] = casesAlongTheta(firstCustomers, [
  [0.2, 0.242190392, 1.45522577],
  [0.5, 0.823475167, 2.46339888],
  [0.9, 2.08008698, 3.74430316],
]);

export const movingProbability: Case[] = casesAlongTheta(twoPointProbability, [
  [0.2, 1.22179129, 2.91180049],
  [0.5, 2.19075489, 3.54140683],
  [0.9, 3.75760976, 4.26177857],
]);

export const movingSupport: Case[] = casesAlongTheta(twoPointSupport, [
  [0.2, 0.359286101, 2.17951322],
  [0.5, 1.30022012, 4.26151179],
  [0.9, 3.56508128, 6.77448848],
]);

export const mixedService: Case[] = casesAlongTheta(serviceMixture, [
  [0.2, 0.75521385, 2.55129113],
  [0.5, 1.73023056, 3.98011319],
  [0.9, 3.66056855, 5.52511719],
]);

export const scaledService: Case[] = casesAlongTheta(scaledBernoulli, [
  [0.2, 0.0952160275, 1.03779862],
  [0.5, 0.835199394, 4.52942841],
  [0.9, 4.87124336, 16.6711713],
]);

type System = readonly [
  law: string,
  components: number,
  needed: number,
  theta: number,
  mean: number,
  derivative: number,
];

function systemCase([law, components, needed, theta, mean, derivative]: System): Case {
  const label = `${law}, ${needed} of ${components}, θ = ${theta}`;
  return { label, model: kOutOfN, set: { law, components, needed, theta }, parameter: "theta", mean, derivative };
}

// Exponential: θ (1/k + … + 1/N). Weibull: quadrature over the density of the order statistic.
export const reliability: Case[] = (
  [
    ["exponential", 8, 2, 1, 1.71785714, 1.71785714],
    ["exponential", 8, 6, 1, 0.43452381, 0.43452381],
    ["exponential", 8, 2, 5, 8.58928571, 1.71785714],
    ["exponential", 20, 5, 1, 1.51440632, 1.51440632],
    ["exponential", 20, 10, 1, 0.768771403, 0.768771403],
    ["exponential", 20, 15, 1, 0.346177331, 0.346177331],
    ["exponential", 50, 10, 1, 1.67023708, 1.67023708],
    ["exponential", 50, 40, 1, 0.245662299, 0.245662299],
    ["weibull", 1, 1, 1, 1, -0.422784335],
    ["weibull", 8, 2, 1, 1.71785714, -1.07559744],
    ["weibull", 8, 6, 1, 0.43452381, 0.292984498],
    ["weibull", 20, 5, 1, 1.51440632, -0.684316931],
    ["weibull", 20, 10, 1, 0.768771403, 0.166158227],
    ["weibull", 20, 15, 1, 0.346177331, 0.338937117],
  ] as const
).map(systemCase);

// The mean is θ (N − k + 1) / (N + 1).
export const uniformReliability: Case[] = (
  [
    ["uniform", 8, 2, 1, 7 / 9, 7 / 9],
    ["uniform", 8, 6, 1, 3 / 9, 3 / 9],
    ["uniform", 20, 10, 2, 22 / 21, 11 / 21],
  ] as const
).map(systemCase);

type Network = readonly [routing: number, mean: number, byRouting: number, byRate1: number];

function networkCases(quantity: string, model: object, rows: readonly Network[]): Case[] {
  return rows.flatMap(([routing, mean, byRouting, byRate1]) =>
    Object.entries({ routing: byRouting, rate1: byRate1 }).map(([parameter, derivative]) => {
      const label = `${quantity} by ${parameter}, routing = ${routing}`;
      return {
        label,
        model,
        set: { routing },
        parameter,
        mean,
        derivative,
        scale: Math.max(mean, Math.abs(derivative)),
      };
    }),
  );
}

const numberAtNode1 = { ...closedJackson, objective: (mean: { area: number; time: number }) => mean.area / mean.time };

// The product form over the network's 15 states, and powers of its transition matrix.
export const networkSteadyState: Case[] = [
  ...networkCases("throughput", closedJackson, [
    [0.3, 1.53318139, 0.162561622, 0.209016925],
    [0.6, 1.37594421, -1.03068144, 0.786272151],
  ]),
  ...networkCases("number at node 1", numberAtNode1, [
    [0.3, 0.735584833, 3.76790697, -0.944783154],
    [0.6, 2.02829895, 4.08761586, -1.82903574],
  ]),
];

export const networkTransient: Case[] = networkCases("cost", closedJacksonTransient, [
  [0.3, 1.51892071, 6.19191272, -1.21410793],
  [0.6, 3.9341088, 10.2882009, -3.90885734],
]);
