import type { Probe } from "@monro/statistics";
import { clamp, type Vector } from "../geometry/vectors.ts";
import { positionsOf, type Reply, type Setting, type Task } from "./task.ts";

/** The share of a measurement that finds how the inputs matter. Common numbers make those slopes cheap. */
export const INPUT_SHARE = 0.2;

/** A nudge of this share of an input hardly bends a model. Less changes too few runs of one whose results jump. */
const GENTLE = 1 / 32;

/** From half a standard error to two either way, and never so far that the input would change sign. */
export function inputEnds(theta: Vector, input: number, task: Task): Vector[] {
  const position = positionsOf(task, "input")[input]!;
  const { start, min, max } = task.coordinates[position]!;
  const stderr = Math.sqrt(task.inputCovariance[input]![input]!);
  const nudge = Math.min(clamp(GENTLE * Math.abs(start), stderr / 2, 2 * stderr), Math.abs(start) / 4 || Infinity);
  return [-1, 1].map((side) => theta.with(position, clamp(start + side * nudge, min, max)));
}

/** Values to either side of each input, on common numbers, for their share of so much work. None where that is too little. */
export function inputProbes(theta: Vector, total: number, batch: number, { task, costs }: Setting): Probe[] {
  const ends = task.inputCovariance.flatMap((_, input) => inputEnds(theta, input, task));
  const work = Math.floor((INPUT_SHARE * total) / ends.length);
  return work >= costs.values ? ends.map((end) => ({ theta: end, work, batch, wants: "values" })) : [];
}

/** Each quantity's derivative with respect to each input, from the replies to `inputProbes`. */
export function inputSlopesOf(replies: readonly Reply[], task: Task): Vector[] {
  return replies[0]!.estimate.value.map((_, q) =>
    positionsOf(task, "input").map((position, input) => {
      const [from, to] = [replies[2 * input]!, replies[2 * input + 1]!];
      const span = to.theta[position]! - from.theta[position]!;
      return span > 0 ? (to.estimate.value[q]! - from.estimate.value[q]!) / span : 0;
    }),
  );
}
