import { noisyConstraints, type Reply, type Task } from "../../driver/task.ts";
import { project, type Region } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { compare } from "./verdict.ts";

/**
 * A policy is sharpened by multiplying its weights by this, which lowers the temperature of a softmax and turns odds of 3
 * to 1 into 81 to 1. On `criss-cross` that gains up to 1%, and 2 gains about two thirds as much.
 */
const SHARPER = 4;

/**
 * Whether each descent's end is also tried in a sharper form. The best policy of a Markov decision process makes sure
 * choices (Puterman 1994, chapter 8), unless it has constraints on means. A descent learns only from choices that are in
 * doubt, so it is better off never getting there itself.
 */
export function sharpens(task: Task): boolean {
  return task.policy === "scored" && noisyConstraints(task).length === 0;
}

/** Whether a coordinate may have either sign. */
export function isWeight({ lower, upper }: Region, coordinate: number): boolean {
  return lower[coordinate]! < 0 && upper[coordinate]! > 0;
}

export function sharpened(point: Vector, region: Region): Vector {
  const target = point.map((value, i) => (isWeight(region, i) ? SHARPER * value : value));
  return project(region, target) ?? point;
}

/** For each descent, the better of the replies at its end and at that end sharpened, if that was tried. */
export function betterForms(plain: readonly Reply[], sharp: readonly Reply[], task: Task): Reply[] {
  return plain.map((reply, k) => (sharp[k] && compare(sharp[k], reply, task, []) < 0 ? sharp[k] : reply));
}
