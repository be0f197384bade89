import { range, sum } from "@monro/statistics";
import { filled, type Vector } from "../../geometry/vectors.ts";
import type { Candidate, Rival } from "./candidate.ts";
import type { Ground } from "./ground.ts";
import { fitDifferences, RIDGE, type Terms } from "./least-squares.ts";

/**
 * A separable model of the simulation near the leader: how the objective, and then each constraint on a mean, changes
 * when the kth free coordinate takes a value. Constraints that are not `curved` are planes.
 */
export type Surrogate = (k: number, value: number, curved: boolean) => number[];

/** A curvature below this share of the slope is the error of the fit. */
export const STRAIGHT = 1e-3;
/** A slope of 1 curvature leaves one side level. A little less is taken for that too. */
const MONOTONE = 0.8;
/** The most by which a tail is taken to fall in a stride. */
const STEEPEST_TAIL = 16;

/**
 * The exponential through the three points of a parabola that falls throughout. Chances and waits die away like this as
 * stock or servers are added, and the parabola would promise a dip between its points that is not there.
 */
function tailAt(slope: number, curvature: number, length: number): number {
  const rise = Math.abs(slope) + curvature;
  const ratio = rise / Math.max(Math.abs(slope) - curvature, rise / STEEPEST_TAIL);
  return (rise * (ratio ** (length * Math.sign(slope)) - 1)) / (ratio - 1);
}

/** Fits a parabola in each whole number, or a level for each choice. A move may change several, so it is one joint fit. */
export function fitSurrogate(leader: Candidate, rivals: readonly Rival[], strides: Vector, ground: Ground): Surrogate {
  const { free, task, movesChoices, noisy } = ground;
  const widths = free.map((position) => task.coordinates[position]!.choices?.length ?? 2);
  const firsts = widths.map((_, k) => sum(widths.slice(0, k)));
  const termsOf = (k: number, value: number): Terms => {
    const length = (value - leader.theta[free[k]!]!) / strides[k]!;
    if (length === 0) return [];
    return movesChoices
      ? [[firsts[k]! + value, 1]]
      : [
          [firsts[k]!, length],
          [firsts[k]! + 1, length ** 2],
        ];
  };
  const ridges = range(0, sum(widths)).map((term) => (movesChoices || term % 2 === 0 ? RIDGE.slope : RIDGE.curvature));
  const termsAt = (theta: Vector) => free.flatMap((position, k) => termsOf(k, theta[position]!));
  const fitted = fitDifferences(rivals, termsAt, ridges, 1 + noisy.length);

  return (k, value, curved) => {
    const [first, second] = termsOf(k, value);
    if (!first) return filled(1 + noisy.length, 0);
    return fitted[first[0]]!.map((slope, q) => {
      const curvature = second && (curved || q === 0) ? fitted[second[0]]![q]! : 0;
      if (q > 0 && curvature > STRAIGHT * Math.abs(slope) && Math.abs(slope) > MONOTONE * curvature)
        return tailAt(slope, curvature, first[1]);
      // A parabola that bends down would promise ever more with distance, so it goes on as a line.
      return slope * first[1] + curvature * (curvature > 0 ? first[1] ** 2 : Math.abs(first[1]));
    });
  };
}
