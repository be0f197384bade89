import { MonroError } from "@monro/simulation";
import { sum } from "@monro/statistics";
import { evenPoint } from "../geometry/even-points.ts";
import { scaleOf } from "../geometry/region.ts";
import { clamp, type Vector } from "../geometry/vectors.ts";
import { type Figure, halfWidthOf } from "./figure.ts";
import { repaired } from "./lattice.ts";
import type { Answer } from "./search-method.ts";
import { type Axis, noisyConstraints, type Task } from "./task.ts";

/** The value at a share of an axis: of its range, or of a few scales around its start where it lacks a bound. */
function spreadOver({ start, min, max, kind, choices }: Axis, share: number): number {
  if (kind === "input" || kind === "held") return start;
  if (choices) return Math.floor(share * choices.length);
  const reach = 4 * scaleOf(start, min, max);
  const [low, high] = [min > -Infinity ? min : start - reach, max < Infinity ? max : start + reach];
  const value = low + (0.02 + 0.96 * share) * (high - low);
  return kind === "integer" ? clamp(Math.round(value), min, max) : value;
}

/** Moves whole units, one coordinate after another, until each sum of integers has its total. */
function withWholeSums({ sums, coordinates: axes }: Task, theta: Vector): Vector {
  const result = [...theta];
  for (const { coordinates, total } of sums.filter((group) => axes[group.coordinates[0]!]!.kind === "integer")) {
    for (const parts of [coordinates.length, 1]) {
      const share = Math.trunc((total - sum(coordinates.map((i) => result[i]!))) / parts);
      for (const i of coordinates) {
        const missing = parts > 1 ? share : total - sum(coordinates.map((j) => result[j]!));
        result[i] = clamp(result[i]! + missing, axes[i]!.min, axes[i]!.max);
      }
    }
  }
  return result;
}

/** The nth point of an even cover of the bounds; the 0th is the model's own start. */
function nthStart(task: Task, n: number): Vector {
  if (n === 0) return task.coordinates.map(({ start }) => start);
  const shares = evenPoint(n, task.coordinates.length - task.inputCovariance.length);
  return withWholeSums(
    task,
    task.coordinates.map((axis, i) => spreadOver(axis, shares[i] ?? 0)),
  );
}

/** So many more points are tried, since the constraints may rule some out. */
const SPARE_STARTS = 16;

/** The starts, each moved to where the constraints on parameters hold. */
export function startsOf(task: Task): Vector[] {
  const starts: Vector[] = [];
  for (let n = 0; starts.length < task.starts && n < task.starts + SPARE_STARTS; n++) {
    const start = repaired(task, nthStart(task, n));
    if (start) starts.push(start);
  }
  if (starts.length > 0) return starts;
  const names = task.exactConstraints.map(({ index }) => `"${task.constraintNames[index]}"`).join(", ");
  const kinds = task.dimension === 0 ? "whole numbers or choices" : "parameters";
  throw new MonroError(
    "input",
    `The problem looks infeasible: no ${kinds} within the bounds were found to meet ${names || "the sums"}. ` +
      "Widen the bounds, loosen a constraint, or start where all of them hold.",
  );
}

function gapOf(left: Figure, right: Figure): { gap: number; noise: number } {
  return { gap: left.value - right.value, noise: halfWidthOf(left) + halfWidthOf(right) };
}

/** Whether two answers lie apart by more than their errors can explain. */
export function areDistinct(left: Answer, right: Answer, task: Task): boolean {
  return left.point.some((figure, i) => {
    const { start, min, max } = task.coordinates[i]!;
    const { gap, noise } = gapOf(figure, right.point[i]!);
    return Math.abs(gap) > 2 * noise + 1e-4 * scaleOf(start, min, max);
  });
}

function isInfeasible({ quantities }: Answer, task: Task): boolean {
  return noisyConstraints(task).some((j) => quantities && quantities[1 + j]!.value > halfWidthOf(quantities[1 + j]!));
}

/** Whether more work on one answer would be wasted beside the other: it is the same optimum, or clearly a worse one. */
export function isOutdone(answer: Answer, other: Answer, task: Task): boolean {
  const isSure = ({ steady, stages }: Answer) => steady && stages >= 6;
  if (!(isSure(answer) && isSure(other)) || isInfeasible(other, task)) return false;
  const { gap, noise } = gapOf(answer.quantities![0]!, other.quantities![0]!);
  const isNarrow = (figure: Figure, i: number) => {
    const { start, min, max } = task.coordinates[i]!;
    return (
      answer.standings[i] === "silent" ||
      halfWidthOf(figure) <= 0.05 * Math.max(scaleOf(start, min, max), Math.abs(figure.value))
    );
  };
  if (areDistinct(answer, other, task)) return gap > 2 * noise;
  return answer.point.every(isNarrow) && other.point.every(isNarrow);
}

/** The position of the best answer: feasible if any is, and then of the least objective. */
export function bestAnswer(answers: readonly Answer[], task: Task): number {
  const tier = (answer: Answer) =>
    Number(answer.drifting || !answer.quantities) * 2 + Number(isInfeasible(answer, task));
  const order = (left: Answer, right: Answer) =>
    tier(left) - tier(right) || (left.quantities?.[0]?.value ?? 0) - (right.quantities?.[0]?.value ?? 0);
  return answers.indexOf(answers.toSorted(order)[0]!);
}
