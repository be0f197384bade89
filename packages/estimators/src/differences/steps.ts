import type { Coordinate } from "@monro/simulation";
import { type JointEstimate, slopeIndex, varianceOf } from "@monro/statistics";
import { readOutputs } from "../choice/unread-outputs.ts";
import type { Context, Memory, OptionRule } from "../method.ts";
import { parameterScale } from "../parameter-scale.ts";
import { learnWidening, wideningAt } from "./widening.ts";

export const DIFFERENCE_OPTIONS: Readonly<Record<string, OptionRule>> = {
  step: { meaning: "the step, in each parameter's units; by default it shrinks as the run grows", accepts: "positive" },
  wide: { meaning: "keep the steps wide, for results that are rounded or move in stairs", accepts: "boolean" },
  common: { meaning: "use common random numbers; true by default", accepts: "boolean" },
  biasCheck: { meaning: "measure the bias and count it in the interval; true by default", accepts: "boolean" },
};

/** Steps as shares of a parameter's scale. Wider ones have less variance, and risk more bias than Richardson's rule shows. */
const WIDEST = 0.15;
/** About ∛ε for a smooth result. One that is rounded, or moves in stairs, must change within a step. */
const NARROWEST = { smooth: 1e-5, rounded: 0.02, stairs: 0.1 };
/** A model that still fails within a step of this share is taken to fail at theta itself. */
const LAST_RETREAT = 1e-3;
/** A bias of this share of the slopes within a step is the model's own curvature, and not the rounding of its output. */
const GROSS_BIAS = 0.03;

export function usesCommonNumbers({ compiled, options }: Context): boolean {
  return compiled.problem.repeatable && options.common !== false;
}

/** What was learned of each coordinate: a factor on its step, or on the floor that an outside model's steps have. */
function factorsOf({ compiled, memory }: Context, key: "stepFactors" | "floorFactors"): readonly number[] {
  return (memory[key] as readonly number[] | undefined) ?? new Array<number>(compiled.problem.dimension).fill(1);
}

/**
 * The step for each coordinate after so many calls at a point. The powers balance squared bias against variance for a
 * result with jumps: 1/5 with common numbers and 1/6 without. What was learned then corrects them.
 */
export function stepsAt(context: Context, theta: readonly number[], calls: number): number[] {
  const { compiled, memory, options } = context;
  const size = calls + (memory.work ?? 0) / (2 * compiled.problem.dimension);
  const usual = usesCommonNumbers(context) ? 0.4 * size ** (-1 / 5) : 0.6 * size ** (-1 / 6);
  const widest = (memory.widestStep as number | undefined) ?? Infinity;
  const floors = factorsOf(context, "floorFactors");
  return factorsOf(context, "stepFactors").map((factor, index) => {
    const floor = compiled.setup.outside ? NARROWEST.rounded * floors[index]! : 0;
    const narrowest = options.wide ? NARROWEST.stairs : Math.max(NARROWEST.smooth, floor);
    const coordinate = compiled.problem.coordinates[index]!;
    if (typeof options.step === "number") return options.step;
    const share = Math.min(WIDEST, usual * wideningAt(memory, theta, index));
    const step = Math.max(narrowest, share * factor) * parameterScale(coordinate, theta[index]!);
    return Math.min(step, (coordinate.max - coordinate.min) / 8, widest * parameterScale(coordinate, theta[index]!));
  });
}

/** Narrower steps for good, after the model failed at one of their ends. Nothing where they can narrow no more. */
export function retreat(context: Context): Memory | undefined {
  const widest = (context.memory.widestStep as number | undefined) ?? WIDEST;
  return context.options.step === undefined && widest > LAST_RETREAT ? { widestStep: widest / 6 } : undefined;
}

/** A value moved by a step, but at most halfway to a bound, where the model may have no finite result. */
export function stepped({ min, max }: Coordinate, value: number, step: number): number {
  return step > 0 ? Math.min(value + step, (value + max) / 2) : Math.max(value + step, (value + min) / 2);
}

function slopeIndices({ compiled: { width, problem } }: Context, coordinate: number): number[] {
  return Array.from({ length: width }, (_, output) => slopeIndex(width, problem.dimension, output, coordinate));
}

/**
 * Lowers the floor of each step that spans a feature of the model, as it does where a parameter is large beside the
 * noise. Without noise a bias cannot be told from rounding, so the floor stays.
 */
export function learnFloors(
  context: Context,
  steps: readonly number[],
  slopes: JointEstimate,
  biases: JointEstimate,
): Memory {
  if (!context.compiled.setup.outside) return {};
  const floorFactors = factorsOf(context, "floorFactors").map((factor, coordinate) => {
    const indices = slopeIndices(context, coordinate);
    if (indices.every((index) => slopes.value[index] === 0)) return Math.min(1, 4 * factor);
    const gross = indices.some((index, output) => {
      const bias = Math.abs(biases.value[index]!);
      const atEnds = Math.abs(slopes.value[index]!) + (2 * Math.abs(biases.value[output]!)) / steps[coordinate]!;
      const noisy = varianceOf(slopes, output) + varianceOf(biases, output) > (1e-9 * slopes.value[output]!) ** 2;
      return noisy && bias > GROSS_BIAS * atEnds && bias ** 2 > 9 * varianceOf(biases, index);
    });
    return gross ? factor / 4 : factor;
  });
  return { floorFactors };
}

/** A batch of so many calls at each point around theta, with the steps that `stepsAt` gave it. */
export interface SteppedBatch {
  readonly theta: readonly number[];
  readonly calls: number;
  readonly steps: readonly number[];
}

/**
 * Learns from a batch. It narrows each step whose bias shows beside the error, and widens each
 * that changed nothing at all. The others may be widened at this theta.
 */
export function learnSteps(
  context: Context,
  { theta, calls, steps }: SteppedBatch,
  slopes: JointEstimate,
  biases: JointEstimate,
  settled: boolean,
): Memory {
  const { compiled, memory } = context;
  const read = readOutputs(compiled, theta, slopes.value.slice(0, compiled.width));
  const readIndices = (coordinate: number): number[] =>
    slopeIndices(context, coordinate).filter((_, output) => read.includes(output));
  const usual = stepsAt({ ...context, memory: { ...memory, widening: undefined } }, theta, calls);
  const stepFactors = factorsOf(context, "stepFactors").map((factor, coordinate) => {
    const indices = readIndices(coordinate);
    if (!settled) return Math.max(factor / 2, Math.min(factor, 1 / 8));
    if (indices.every((index) => slopes.value[index] === 0)) return Math.min(4, 2 * factor);
    // The ratio of bias to error grows with this power of the step, and what a widening added is undone there.
    const widened = (steps[coordinate]! / usual[coordinate]!) ** 2.5;
    const changes = indices.map((index) => {
      const bias = Math.abs(biases.value[index]!);
      const tolerable = (widened * Math.sqrt(varianceOf(slopes, index))) / 2 + 1e-7 * Math.abs(slopes.value[index]!);
      const shows = bias > tolerable && bias ** 2 > 6 * varianceOf(biases, index);
      return shows ? Math.max(1 / 8, (tolerable / bias) ** 0.4) : Math.max(1, Math.min(1.2, 1 / factor));
    });
    return Math.max(NARROWEST.smooth, factor * Math.min(...changes));
  });
  // A step that had to be narrowed spans a feature, and the wider batches before it say nothing of the bias within that.
  const mayWiden = settled && usesCommonNumbers(context) && !compiled.setup.outside;
  const checked = stepFactors.map((factor, coordinate) => ({
    step: steps[coordinate]!,
    usual: usual[coordinate]!,
    positions: mayWiden && factor === 1 ? readIndices(coordinate) : [],
  }));
  return { stepFactors, ...learnWidening(memory, theta, checked, slopes, biases) };
}
