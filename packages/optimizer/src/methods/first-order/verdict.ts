import { addPaired, type JointEstimate, varianceOf } from "@monro/statistics";
import { noisyConstraints, type Reply, type Task } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";

/** A difference between two points that were run with common numbers. */
export interface Gap {
  readonly value: number;
  readonly stderr: number;
}

/** A constraint is broken where it exceeds its limit by so many standard errors. */
const BROKEN = 1;

/** The error of a difference counts up to so many times the smaller of the two points' own. */
const WILD = 3;

export function stderrOf(estimate: JointEstimate, index: number): number {
  return Math.sqrt(varianceOf(estimate, index));
}

/** By how much one reply exceeds another in the objective plus each constraint on a mean times its multiplier. */
export function gapOf(reply: Reply, other: Reply, task: Task, multipliers: Vector = []): Gap {
  const constraints = noisyConstraints(task);
  const weighed = (numbers: Vector): number =>
    multipliers.reduce((total, multiplier, k) => total + multiplier * numbers[1 + constraints[k]!]!, numbers[0]!);
  const { value, errors } = addPaired([reply.estimate, other.estimate], [1, -1]);
  return { value: weighed(value), stderr: Math.hypot(...errors.map(weighed)) };
}

/** Whether the model failed there, or gave numbers too large to compare. */
export function hasFailed({ failure, estimate }: Reply): boolean {
  return failure !== undefined || !Number.isFinite(stderrOf(estimate, 0));
}

function brokenBy({ estimate }: Reply, task: Task): number[] {
  return noisyConstraints(task).map((j) => Math.max(0, estimate.value[1 + j]! - BROKEN * stderrOf(estimate, 1 + j)));
}

export function isFeasible(reply: Reply, task: Task): boolean {
  return brokenBy(reply, task).every((excess) => excess === 0);
}

/**
 * Orders two points, the better first: one at which the model runs, then one that breaks the constraints less, and then
 * by the Lagrangian, in standard errors.
 */
export function compare(reply: Reply, other: Reply, task: Task, multipliers: Vector): number {
  if (hasFailed(reply) || hasFailed(other)) return hasFailed(reply) ? Infinity : -Infinity;
  const theirs = brokenBy(other, task);
  const broken = brokenBy(reply, task).reduce(
    (total, own, k) => total + ((own - theirs[k]!) / (own + theirs[k]!) || 0),
    0,
  );
  if (broken !== 0) return broken * Infinity;
  const { value, stderr } = gapOf(reply, other, task, multipliers);
  // A chain that explodes has an error as large as its mean, which must not excuse it.
  const calmer = Math.min(stderrOf(reply.estimate, 0), stderrOf(other.estimate, 0));
  return value / (stderr > WILD * calmer && calmer > 0 ? WILD * calmer : stderr) || 0;
}
