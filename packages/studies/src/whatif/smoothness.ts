import { addPaired, type JointEstimate, marginal, select } from "@monro/statistics";
import type { PointOfCurve } from "./best-point.ts";

/** Standard errors that noise alone seldom reaches on a curve of some tens of points. */
const NOISE = 3.5;
/** A slope that changes this many times more between two points than on either side of them has a kink there. */
const SHARP_BEND = 2;
/** The trapezoid rule misses a smooth rise by h·f‴ / 12f″ of the bend times the spacing, which is below this share. */
const TRAPEZOID = 0.1;
const ROUNDING = 1e-9;

/** The least that a number's size can plausibly be. */
function surely(joint: JointEstimate): number {
  const { value, stderr } = marginal(joint, 0);
  return Math.abs(value) - NOISE * stderr;
}

/** Whether the values and the slopes at these points, all in a row, show no kink and no step between them. */
export function looksSmooth(points: readonly PointOfCurve[]): boolean {
  const stretches = points.slice(1).map((to, index) => {
    const from = points[index]!;
    const [values, slopes] = [0, 1].map((at) => [from, to].map(({ estimate }) => select(estimate, [at])));
    const width = to.at - from.at;
    const missed = addPaired([...values!, ...slopes!], [-1, 1, -width / 2, -width / 2]);
    return { width, missed, bend: addPaired(slopes!, [-1, 1]), size: Math.abs(to.estimate.value[0]!) };
  });
  return stretches.every(({ width, missed, bend, size }, index) => {
    const beside = [stretches[index - 1], stretches[index + 1]].map((other) => Math.abs(other?.bend.value[0] ?? 0));
    const usual = Math.max(...beside) + (ROUNDING * size) / width;
    return surely(bend) <= SHARP_BEND * usual && surely(missed) <= TRAPEZOID * width * usual + ROUNDING * size;
  });
}
