import { addPaired, type JointEstimate, varianceOf } from "@monro/statistics";
import { noisyConstraints, type Reply, type Task } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";

/** One number with its standard error, such as the difference between two points on common numbers. */
export interface Gap {
  readonly value: number;
  readonly stderr: number;
}

/** The error of a difference counts up to so many times the smaller of the two points' own. */
const WILD = 3;

export function stderrOf(estimate: JointEstimate, index: number): number {
  return Math.sqrt(varianceOf(estimate, index));
}

/** The objective plus each constraint on a mean times its multiplier. */
function lagrangianOf({ value, errors }: JointEstimate, task: Task, multipliers: Vector): Gap {
  const constraints = noisyConstraints(task);
  const weighed = (numbers: Vector): number =>
    multipliers.reduce((total, multiplier, k) => total + multiplier * numbers[1 + constraints[k]!]!, numbers[0]!);
  return { value: weighed(value), stderr: Math.hypot(...errors.map(weighed)) };
}

/** By how much one reply's Lagrangian exceeds another's. */
export function gapOf(reply: Reply, other: Reply, task: Task, multipliers: Vector): Gap {
  return lagrangianOf(addPaired([reply.estimate, other.estimate], [1, -1]), task, multipliers);
}

/** Whether the model failed there, or gave numbers too large to compare. */
export function hasFailed({ failure, estimate }: Reply): boolean {
  return failure !== undefined || !Number.isFinite(stderrOf(estimate, 0));
}

/** Whether every constraint on a mean holds by so many standard errors. */
export function holdsBy(stderrs: number, reply: Reply, task: Task): boolean {
  const { estimate } = reply;
  return (
    !hasFailed(reply) &&
    noisyConstraints(task).every((j) => estimate.value[1 + j]! + stderrs * stderrOf(estimate, 1 + j) <= 0)
  );
}

/** By how many standard errors one point's Lagrangian is worse than another's. A point that failed is worst of all. */
export function compare(reply: Reply, other: Reply, task: Task, multipliers: Vector): number {
  if (hasFailed(reply) || hasFailed(other)) return hasFailed(reply) ? Infinity : -Infinity;
  const { value, stderr } = gapOf(reply, other, task, multipliers);
  // A chain that explodes has an error as large as its mean, which must not excuse it.
  const calmer = Math.min(...[reply, other].map(({ estimate }) => lagrangianOf(estimate, task, multipliers).stderr));
  return value / Math.min(stderr, WILD * calmer || Infinity) || 0;
}
