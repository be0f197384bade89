// An oracle whose block means are drawn directly, so that a long run of the driver costs no more than a short one.
import { lastValueFrom, map } from "rxjs";
import { conclude, drive } from "../../packages/optimizer/src/index.ts";
import { RandomSource } from "../../packages/simulation/src/index.ts";
import { meanOfBlocks } from "../../packages/statistics/src/index.ts";

const costs = { values: 1, gradients: 1 };

/**
 * `exact(theta)` gives the objective and its slopes, and `noise` the standard deviation of each in one replication, which
 * `loudness(theta)` multiplies. With `unpaired`, common numbers do not help the gradients.
 */
export function oracleOf({ exact, noise, loudness = () => 1, unpaired, dimension }, seed, work = 0) {
  let apart = 0;
  const observe = ({ theta, work, batch, wants }) => {
    const random = new RandomSource({ seed, batch: unpaired && wants === "gradients" ? 2 ** 39 + apart++ : batch });
    const means = exact(theta).slice(0, wants === "gradients" ? 1 + dimension : 1);
    const count = work / Math.min(work, 16);
    const blocks = Array.from({ length: Math.min(work, 16) }, () => {
      const errors = noise.map((deviation) => random.normal(0, deviation * loudness(theta) * Math.sqrt(count)));
      return { count, sums: means.map((mean, at) => count * mean + errors[at]) };
    });
    return { work, quantities: 1, estimate: meanOfBlocks(blocks), settled: true, unpaired };
  };
  const oracle = map(({ probes, inspectsTails }) => {
    if (inspectsTails) return { work: oracle.work, costs, observations: [] };
    oracle.work += probes.reduce((sum, probe) => sum + probe.work, 0);
    oracle.visited.push(...probes.map(({ theta }) => theta));
    return { work: oracle.work, costs, observations: probes.map(observe) };
  });
  return Object.assign(oracle, { work, costs, visited: [] });
}

export const statesOf = (problem, oracle, limits, resumed) => drive(taskOf(problem), oracle, oracle, limits, resumed);

function taskOf({ axes, dimension }) {
  const coordinates = axes.map((axis, i) => ({
    label: `x${i}`,
    kind: i < dimension ? "continuous" : "integer",
    ...axis,
  }));
  const none = { sums: [], inputCovariance: [], constraintNames: [], exactConstraints: [] };
  return { ...none, coordinates, dimension, goal: "minimize", longRun: false, starts: 1 };
}

export async function run(problem, seed, given) {
  const [task, oracle, limits] = [taskOf(problem), oracleOf(problem, seed), { leastSamples: 4000, ...given }];
  const state = await lastValueFrom(statesOf(problem, oracle, limits));
  return { ...conclude(state, task, oracle, limits), state, oracle };
}

export const average = (numbers) => numbers.reduce((sum, number) => sum + number) / numbers.length;
export const holds = ({ interval: [low, high] }, truth) => Number(low <= truth && truth <= high);

export async function overSeeds(count, problem, limits) {
  const results = [];
  for (let seed = 1; seed <= count; seed++) results.push(await run(problem, seed, limits));
  return results;
}
