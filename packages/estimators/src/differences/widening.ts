import { type JointEstimate, varianceOf } from "@monro/statistics";
import type { Memory } from "../method.ts";

/** What the batches at one theta have shown of the bias of differences there, and how much wider it lets the steps be. */
type Widening = {
  readonly theta: readonly number[];
  readonly factors: readonly number[];
  /** By position in an estimate, a least-squares fit of bias = c × step²: the precision of c, and c times that. */
  readonly precisions: readonly number[];
  readonly sums: readonly number[];
};

/** One coordinate of a batch that has measured its bias. */
export interface CheckedStep {
  readonly step: number;
  /** The step without any widening. */
  readonly usual: number;
  /** The positions of the slopes that the step must suit. With none, it is not widened. */
  readonly positions: readonly number[];
}

/** No step is wider than the check of the usual step has looked, which is twice as far. */
const WIDEST = 2;
/** Two batches are needed to get there, so the second is taken on evidence from a wider step than the first. */
const GROWTH = Math.SQRT2;
/**
 * Where jumps make the noise, the measured bias has about 0.3 of the variance of its slope. For a smooth result it has next
 * to none, and a wider step would gain nothing.
 */
const JUMPY = 0.1;

function wideningOf(memory: Memory, theta: readonly number[]): Widening | undefined {
  const widening = memory.widening as Widening | undefined;
  return widening?.theta.every((value, coordinate) => value === theta[coordinate]) ? widening : undefined;
}

/** How many times as wide as usual a coordinate's step is. What was learned at another theta does not count. */
export function wideningAt(memory: Memory, theta: readonly number[], coordinate: number): number {
  return wideningOf(memory, theta)?.factors[coordinate] ?? 1;
}

/**
 * Moves each step towards the one with the least mean squared error, by the plug-in rule. With jumps and common numbers
 * that error is c² h⁴ + v / h for a step h, and is least where the bias is half of the standard error. One batch measures
 * the bias only to about that much, so c is fitted to all the batches at this theta.
 */
export function learnWidening(
  memory: Memory,
  theta: readonly number[],
  steps: readonly CheckedStep[],
  slopes: JointEstimate,
  biases: JointEstimate,
): Memory {
  const earlier = wideningOf(memory, theta);
  const precisions = slopes.value.map((_, at) => earlier?.precisions[at] ?? 0);
  const sums = slopes.value.map((_, at) => earlier?.sums[at] ?? 0);
  const factors = steps.map(({ step, usual, positions }) => {
    const changes = positions.flatMap((at) => {
      const [variance, noise] = [varianceOf(slopes, at), varianceOf(biases, at)];
      if (variance === 0 && slopes.value[at] === 0) return [];
      if (!(noise > JUMPY * variance && variance > (1e-7 * slopes.value[at]!) ** 2)) return [0];
      precisions[at]! += step ** 4 / noise;
      sums[at]! += (step ** 2 * biases.value[at]!) / noise;
      // The square of the fitted c exceeds that of the true one by its variance.
      const square = Math.max(0, (sums[at]! / precisions[at]!) ** 2 - 1 / precisions[at]!);
      return [(variance / (4 * square * step ** 4)) ** (1 / 5)];
    });
    return changes.length === 0 ? 1 : Math.max(1, Math.min(WIDEST, (step / usual) * Math.min(GROWTH, ...changes)));
  });
  return { widening: { theta, factors, precisions, sums } };
}
