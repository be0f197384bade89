import type { Discontinuity, DrawMode, Run } from "@monro/engines";
import { slopeIndex } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";

/** How one run of a fixed length gives a derivative. */
export type HorizonRule =
  | {
      readonly kind: "difference";
      readonly central: boolean;
      readonly common: boolean;
      readonly step: number;
    }
  | {
      readonly kind: "derivative";
      readonly drawMode: DrawMode;
      /** Whether an output is credited to earlier scores only, by equation (20) in place of (16). */
      readonly causal: boolean;
      readonly centre: readonly number[];
    };

export interface HorizonDetail {
  readonly rule: HorizonRule;
  /** The steps of each run, t. */
  readonly length: number;
}

const CHUNK = 1024;

/** The work of one replicate, for each step of its length. */
export function workPerStep({ engine, problem: { dimension } }: CompiledModel, rule: HorizonRule): number {
  if (rule.kind === "derivative") return engine.workPerCall(rule.drawMode);
  return rule.central ? 2 * dimension : dimension + 1;
}

/** The steps at which a run is read: its end, and before that its middle, whose gap to the end shows the bias. */
function stopsOf(length: number): readonly [middle: number, end: number] {
  return [Math.ceil(length / 2), length];
}

/** Equations (13), (16) and (20) of L'Ecuyer (1992): the outputs' means and derivatives at each stop of one run. */
function differentiate(
  compiled: CompiledModel,
  run: Run,
  rule: HorizonRule & { kind: "derivative" },
  length: number,
): number[] {
  const { width } = compiled;
  const { dimension } = compiled.problem;
  const sums = new Array<number>(width * (1 + dimension)).fill(0);
  const score = new Array<number>(dimension).fill(0);
  const credit = (output: number, centred: number, into: number[]): void => {
    for (let at = 0; at < dimension; at++) into[slopeIndex(width, dimension, output, at)]! += centred * score[at]!;
  };
  let done = 0;
  return stopsOf(length).flatMap((stop) => {
    while (done < stop) {
      const [rows, steps] = rule.causal ? [Math.min(CHUNK, stop - done), 1] : [1, stop - done];
      const { outputs, slopes, scores } = run.next(rows, steps);
      for (let row = 0; row < rows; row++) {
        for (let at = 0; at < dimension; at++) score[at]! += scores[row * dimension + at]!;
        for (let at = 0; at < width * dimension; at++) sums[width + at]! += slopes[row * width * dimension + at]!;
        for (let output = 0; output < width; output++) {
          sums[output]! += outputs[row * width + output]!;
          if (rule.causal) credit(output, outputs[row * width + output]! - rule.centre[output]!, sums);
        }
      }
      done += rows * steps;
    }
    const totals = [...sums];
    if (!rule.causal)
      for (const [output, centre] of rule.centre.entries()) credit(output, sums[output]! - stop * centre, totals);
    return totals.map((total) => total / stop);
  });
}

/** Equations (8) to (11): the same by differences. `open` starts the run of a given number within the replicate. */
function difference(
  compiled: CompiledModel,
  theta: readonly number[],
  rule: HorizonRule & { kind: "difference" },
  length: number,
  open: (theta: readonly number[], side: number) => Run,
): number[] {
  const { width } = compiled;
  const { dimension, coordinates } = compiled.problem;
  const [middle] = stopsOf(length);
  const meansAt = (point: readonly number[], side: number): number[][] => {
    const run = open(point, rule.common ? 0 : side);
    const first = Array.from(run.next(1, middle).outputs.subarray(0, width));
    const rest = length > middle ? run.next(1, length - middle).outputs : undefined;
    return [first.map((sum) => sum / middle), first.map((sum, output) => (sum + (rest?.[output] ?? 0)) / length)];
  };
  const base = rule.central ? undefined : meansAt(theta, 0);
  const size = width * (1 + dimension);
  const result = new Array<number>(2 * size).fill(0);
  for (let at = 0; at < dimension; at++) {
    const [{ min, max }, value] = [coordinates[at]!, theta[at]!];
    const backward = base !== undefined && value + rule.step > max && value - min > max - value;
    const to = backward ? Math.max(min, value - rule.step) : Math.min(max, value + rule.step);
    const from = base ? value : Math.max(min, value - rule.step);
    const [starts, ends] = [base ?? meansAt(theta.with(at, from), 2 * at), meansAt(theta.with(at, to), 2 * at + 1)];
    for (const [stop, start] of starts.entries()) {
      for (const [output, low] of start.entries()) {
        const high = ends[stop]![output]!;
        result[stop * size + output]! += (base ? low : (low + high) / 2) / dimension;
        result[stop * size + slopeIndex(width, dimension, output, at)] = (high - low) / (to - from);
      }
    }
  }
  return result;
}

/** Sums replicates that each start from `initial`: the estimate at their middle, then that at their end. */
export const horizonKernel = {
  name: "horizons",
  run(compiled: CompiledModel, { theta, batch, first, work, detail: { rule, length } }: Job<HorizonDetail>): Tally {
    const { engine, width, problem } = compiled;
    const key = compiled.keyOf(batch);
    const drawMode = rule.kind === "derivative" ? rule.drawMode : undefined;
    const count = Math.floor(work / (length * workPerStep(compiled, rule)));
    const sums = new Array<number>(2 * width * (1 + problem.dimension)).fill(0);
    const discontinuities = new Map<string, Discontinuity>();
    for (let replicate = first; replicate < first + count; replicate++) {
      const open = (point: readonly number[], side: number): Run =>
        engine.open({ theta: point, key, first: replicate * 2 * problem.dimension + side, drawMode });
      let estimate: number[];
      if (rule.kind === "difference") estimate = difference(compiled, theta, rule, length, open);
      else {
        const run = open(theta, 0);
        estimate = differentiate(compiled, run, rule, length);
        for (const discontinuity of run.discontinuities())
          discontinuities.set(discontinuity.kind + discontinuity.place, discontinuity);
      }
      for (let at = 0; at < sums.length; at++) sums[at]! += estimate[at]!;
    }
    const spent = count * length * workPerStep(compiled, rule);
    const operations = (spent / engine.workPerCall(drawMode)) * engine.operationsPerCall(drawMode);
    return { work: spent, operations, blocks: [{ count, sums }], discontinuities: [...discontinuities.values()] };
  },
} satisfies Kernel<HorizonDetail>;
