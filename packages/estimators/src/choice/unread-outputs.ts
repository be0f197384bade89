import type { Discontinuity } from "@monro/engines";
import { range } from "@monro/statistics";
import type { CompiledModel } from "../method.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { Quantities } from "../objective/quantities.ts";

/** The outputs that the objective or a constraint rests on, at this theta and near these means. */
export function readOutputs(compiled: CompiledModel, theta: readonly number[], means: readonly number[]): number[] {
  if (compiled.width === 1) return [0];
  const quantities = new Quantities(compiled, means);
  const { pooled, requests } = quantities;
  const read = new Set(quantities.argumentsAt(meansPerObservation(pooled, means), theta, 0).outputs);
  for (const { leaf, at, moves } of requests) {
    read.add(leaf.at);
    // The slopes of the two that let a statistic follow its argument are never used.
    if (moves) for (const helper of [at + 1, at + 2]) read.delete(helper);
  }
  for (const { at } of pooled) if (read.has(at)) read.add(at + 1);
  return [...read].sort((a, b) => a - b);
}

/** The discontinuities that a batch met, less those that can bias only the slopes of outputs that are merely reported. */
export interface Relevance {
  readonly discontinuities: readonly Discontinuity[];
  /** The outputs whose slopes may be biased by those left out. */
  readonly unsloped: readonly number[];
}

export function relevanceOf(
  met: readonly Discontinuity[],
  compiled: CompiledModel,
  theta: readonly number[],
  means: readonly number[],
): Relevance {
  const { engine, width } = compiled;
  const all = { discontinuities: met, unsloped: [] };
  if (met.length === 0 || !engine.spares) return all;
  const read = readOutputs(compiled, theta, means);
  if (read.length === width) return all;
  const discontinuities = met.filter((discontinuity) => !engine.spares!(discontinuity, read, theta));
  if (discontinuities.length === met.length) return all;
  return { discontinuities, unsloped: range(0, width).filter((output) => !read.includes(output)) };
}
