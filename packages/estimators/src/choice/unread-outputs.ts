import type { Discontinuity } from "@monro/engines";
import { range } from "@monro/statistics";
import type { CompiledModel } from "../method.ts";
import { Quantities } from "../objective/quantities.ts";

/** What a mean is replaced by, to see whether anything depends on it. Comparisons ignore NaN, so it alone would not do. */
const STAND_INS = [Number.NaN, 1e100, -1e100];

/** The outputs whose means the objective or a constraint reads, at this theta and near these means. */
export function readOutputs(compiled: CompiledModel, theta: readonly number[], means: readonly number[]): number[] {
  if (compiled.width === 1) return [0];
  const quantities = new Quantities(compiled, means);
  const p = compiled.problem.parametersAt(theta);
  const usual = quantities.at(means, theta, p);
  const matters = (output: number, standIn: number): boolean => {
    try {
      const values = quantities.at(means.with(output, standIn), theta, p);
      return values.some((value, index) => !Number.isFinite(value) || value !== usual[index]);
    } catch {
      return true; // It examines the mean, so it depends on it.
    }
  };
  return range(0, compiled.width).filter((output) => STAND_INS.some((standIn) => matters(output, standIn)));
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
