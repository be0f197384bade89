import { MOST_WITH_INTERVALS, type Probe, sum } from "@monro/statistics";
import { lagrangianSlopes } from "../../driver/slopes.ts";
import { noisyConstraints, type Reply, type Setting, smallWork } from "../../driver/task.ts";
import { halfwayToBounds, project, type Region } from "../../geometry/region.ts";
import { dot, minus, type Vector } from "../../geometry/vectors.ts";
import { eigenpairsOf, matrixOf } from "../newton/local/symmetric.ts";
import type { Descent } from "./descent.ts";
import { type Schedule, workOfStage } from "./schedule.ts";

/** A survey adds this share to a stage. More would find a noisy model's curvature sooner, at the cost of every policy. */
const SHARE = 1 / 8;
/** Its points lie this share of a coordinate's size away. Differences of scores are noisy, and need more room. */
const WIDTH = { pathwise: 1 / 16, scored: 1 / 4 };
/** The least curvature must be so many times the norm of the noise, which by Weyl's inequality is as far as that can move it. */
const BEYOND_NOISE = 2;
/** And at least this, with the curvature along each axis as 1. Such a direction's interval is 100 times an axis's. */
const LEAST_CURVATURE = 1e-4;

/** How far a survey looks along each coordinate. */
export function widthsAt(point: Vector, { scale }: Region, { task }: Setting): Vector {
  return point.map((value, i) => WIDTH[task.policy!] * Math.max(scale[i]!, Math.abs(value)));
}

/**
 * Gradients on common numbers to either side of a descent's end, along each coordinate in turn. None where Newton's
 * method could not take so many parameters, or the stage is too small to pay for them.
 */
export function planSurvey(point: Vector, held: Vector, schedule: Schedule, region: Region, setting: Setting): Probe[] {
  // One coordinate of each sum follows from the others.
  const free = [...point.keys()].filter((i) => !region.sums.some(({ coordinates }) => coordinates[0] === i));
  const work = Math.floor((SHARE * workOfStage(schedule)) / (2 * free.length));
  if (point.length > MOST_WITH_INTERVALS || work < smallWork(setting, "gradients")) return [];
  const [widths, near] = [widthsAt(point, region, setting), halfwayToBounds(region, point)];
  const step = { work, batch: 1, wants: "gradients", rough: true, tentative: true, track: 0 } as const;
  return free.flatMap((i) =>
    [-1, 1].map((side) => {
      const end = project(near, point.with(i, point[i]! + side * widths[i]!)) ?? point;
      return { ...step, theta: end.concat(held), taken: schedule.steps };
    }),
  );
}

/** Whether a survey shows the Lagrangian to curve upwards in every direction, so that the data pin each parameter down. */
export function isPinnedDown(replies: readonly Reply[], { prices }: Descent, { task }: Setting): boolean {
  if (replies.length === 0 || replies.some(({ failure, missed }) => failure !== undefined || missed)) return false;
  const noisy = noisyConstraints(task);
  const multipliers = task.constraintNames.map((_, j) => prices[noisy.indexOf(j)]?.multiplier ?? 0);
  const slopesAt = ({ estimate, quantities }: Reply): Vector =>
    lagrangianSlopes(estimate.value, { quantities, dimension: task.dimension }, multipliers);
  const secants = Array.from({ length: replies.length / 2 }, (_, k) => {
    const [from, to] = [replies[2 * k]!, replies[2 * k + 1]!];
    const [move, before, after] = [minus(to.theta, from.theta).slice(0, task.dimension), slopesAt(from), slopesAt(to)];
    const change = minus(after, before);
    return { move, change, size: Math.sqrt(dot(move, change)), turns: dot(move, before) < 0 && dot(move, after) > 0 };
  });
  // As a choice becomes sure, its cost curves upwards all the way to an optimum at infinity.
  if (!secants.every(({ size, turns }) => size > 0 && size < Infinity && (turns || task.policy !== "scored")))
    return false;

  const entries = secants.map((one) => secants.map((other) => dot(one.move, other.change) / (one.size * other.size)));
  const count = secants.length;
  // A Hessian is symmetric, so the rest is noise. The norm of such a matrix is twice its rows' length (Wigner 1958).
  const squares = sum(entries.flatMap((row, i) => row.map((entry, j) => ((entry - entries[j]![i]!) / 2) ** 2)));
  const noise = 2 * Math.sqrt(squares / count);
  const curvatures = eigenpairsOf(matrixOf(count, (i, j) => (entries[i]![j]! + entries[j]![i]!) / 2));
  return curvatures.every(({ value }) => value > Math.max(BEYOND_NOISE * noise, LEAST_CURVATURE));
}
