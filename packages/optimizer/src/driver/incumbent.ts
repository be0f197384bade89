import { addPaired, type JointEstimate, marginal, type Probe, select, Z95 } from "@monro/statistics";
import type { Vector } from "../geometry/vectors.ts";
import { noisyConstraints, type Reply, rootWork, type Setting } from "./task.ts";

/** The best point that paired runs have confirmed. It begins as the start, and every search method answers to it. */
export interface Incumbent {
  readonly theta: Vector;
  /** The work at which it was last compared with the answer. */
  readonly comparedAt: number;
  /** How the answer fared then. A small sample may have missed a rare cost, so a loss counts once a large one repeats it. */
  readonly answer: "holds" | "suspect" | "beaten";
}

/** A difference is beyond doubt at so many standard errors. A run makes about ten comparisons. */
const DECISIVE = 3.5;
/** The incumbent is compared again each time the work has grown by this factor, and first after so many smallest probes. */
const [GROWTH, FIRST] = [4, 400];

/**
 * The work for each point of a comparison after so much work in all. It grows like the root, so that a long run, whose
 * efficiency matters most, spends a vanishing share on it.
 */
export function comparisonWork(work: number, { task, costs }: Setting): number {
  const wanted = Math.min(rootWork(work, task), work / 100);
  return Math.floor(Math.max(wanted, (task.longRun ? 1 : 2) * costs.values));
}

/** The work for each point of the comparison that is due, or 0. */
export function comparisonDue({ comparedAt, answer }: Incumbent, work: number, setting: Setting): number {
  if (answer === "suspect") return Math.floor(work / 8);
  const isDue = work >= Math.max(FIRST * setting.costs.values, GROWTH * comparedAt);
  return isDue ? comparisonWork(work, setting) : 0;
}

export function isSamePoint(one: Vector, other: Vector): boolean {
  return one.every((value, i) => value === other[i]);
}

/** Values at each of these points that is not a repeat, with common numbers. */
export function comparisonOf(points: readonly Vector[], work: number, batch: number): Probe[] {
  const distinct = points.filter((theta, k) => points.findIndex((other) => isSamePoint(other, theta)) === k);
  return distinct.map((theta) => ({ theta, work, batch, wants: "values", tentative: true, aside: true }));
}

/** By how much one reply's objective exceeds the other's. Its error is unknown unless both chains had settled. */
export function excessOf(one: Reply, other: Reply): JointEstimate {
  const excess = select(addPaired([one.estimate, other.estimate], [1, -1]), [0]);
  return one.settled && other.settled ? excess : { ...excess, freedom: 0 };
}

/** How many standard errors a number is above 0. */
function scoreOf(joint: JointEstimate, index: number, leastError = 0): number {
  const { value, interval } = marginal(joint, index);
  return value / Math.max((interval[1] - value) / Z95 + leastError, 1e-300);
}

/** Whether one point is better than the other beyond doubt: it is cheaper, or feasible where the other is not. */
function beats(one: Reply, other: Reply, { task }: Setting, margin: number): boolean {
  if (one.failure || other.failure) return !one.failure;
  const constraints = noisyConstraints(task).map((j) => 1 + j);
  const breaks = (reply: Reply, limit: number) => constraints.some((q) => scoreOf(reply.estimate, q) > limit);
  if (!one.settled || breaks(one, -margin)) return false;
  // A constraint that shows no variance may only have met none of its rare events yet.
  if (margin > 0 && constraints.some((q) => marginal(one.estimate, q).stderr === 0)) return false;
  // Between near points, a jump or two of one run's size may have gone unseen.
  const unseen =
    marginal(other.estimate, 0).stderr / Math.sqrt(other.work) + 1e-12 * Math.abs(other.estimate.value[0]!);
  return breaks(other, DECISIVE) || scoreOf(excessOf({ ...other, settled: true }, one), 0, unseen) > DECISIVE;
}

/** Whether the answer loses to the incumbent, which must then meet the constraints beyond doubt. */
export function isLoss(answer: Reply, incumbent: Reply, setting: Setting): boolean {
  return beats(incumbent, answer, setting, DECISIVE);
}

/** Whether a loss is within the objective's own error in those runs. Between near points, a few unseen jumps explain that. */
export function isSlightLoss(answer: Reply, winner: Reply, { task }: Setting): boolean {
  const excess = answer.estimate.value[0]! - winner.estimate.value[0]!;
  const isBroken = noisyConstraints(task).some((j) => scoreOf(answer.estimate, 1 + j) > DECISIVE);
  return !(answer.failure || isBroken) && excess < marginal(answer.estimate, 0).stderr;
}

/** The incumbent after a comparison whose replies are the answer's and then its own. */
export function afterComparison(
  before: Incumbent,
  [answer, own]: readonly Reply[],
  work: number,
  setting: Setting,
): Incumbent {
  const held: Incumbent = { ...before, comparedAt: work, answer: "holds" };
  if (!own) return held;
  if (isLoss(answer!, own, setting)) return { ...held, answer: before.answer === "holds" ? "suspect" : "beaten" };
  return beats(answer!, own, setting, 0) ? { ...held, theta: answer!.theta } : held;
}
