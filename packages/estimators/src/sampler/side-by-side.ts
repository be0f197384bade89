import type { Trial } from "./estimation-context.ts";
import type { ModelSampler } from "./model-sampler.ts";
import type { Sampler } from "./sampler-contract.ts";

/** One of several points of a model, whose samplers may differ in their fixed parameters but share a seed. */
export interface SampledPoint {
  readonly sampler: Sampler;
  readonly theta: readonly number[];
}

/** The work that so many calls for values take at a point. It is more than one a call where rare branches are run. */
export function workOfCalls({ sampler }: SampledPoint, calls: number): number {
  return calls * sampler.compiled.engine.workPerCall(undefined);
}

/**
 * Measures the outputs' means at each point with common numbers, so that the errors pair up by position. For that, all
 * chains must be cut alike, so each is taken to remember as long as the slowest: `relaxation` steps, if that is known.
 */
export async function measureSideBySide(
  points: readonly SampledPoint[],
  { calls, batch, relaxation }: { calls: number; batch: number; relaxation: number | undefined },
): Promise<Trial[]> {
  const samplers = [...new Set(points.map(({ sampler }) => sampler as ModelSampler))];
  const shared = {
    relaxation,
    randomStart: samplers.some(({ memory }) => memory.randomStart),
    chainsApart: samplers.some(({ memory }) => memory.chainsApart),
  };
  const trials = new Map<SampledPoint, Trial>();
  for (const sampler of samplers) {
    const { estimation } = sampler;
    estimation.state = { ...estimation.state, memory: { ...sampler.memory, ...shared } as Sampler["memory"] };
    const own = points.filter((point) => point.sampler === sampler);
    const measured = await sampler.measure(
      own.map((point) => ({ theta: point.theta, work: workOfCalls(point, calls), batch, wants: "values" })),
    );
    for (const [index, point] of own.entries()) trials.set(point, measured[index]!);
  }
  return points.map((point) => trials.get(point)!);
}
