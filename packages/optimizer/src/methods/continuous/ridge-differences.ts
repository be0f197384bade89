// Slopes along a pinned ridge. The estimator's own differences go along the axes, and would each cross the ridge.
import { addPaired, type JointEstimate, type Probe, range } from "@monro/statistics";
import { type Reply, regionOf, type Setting, workOf } from "../../driver/task.ts";
import { halfwayToBounds } from "../../geometry/region.ts";
import { clamp, type Vector } from "../../geometry/vectors.ts";
import { sizeAt } from "../direct-search/sample-path.ts";

/**
 * The step, as a share of a coordinate's size, after so many calls at a point. The power is the one that balances
 * squared bias against variance (L'Ecuyer 1992), and the factor is small enough to keep the bias well below the error.
 */
function shareFor(calls: number): number {
  return Math.min(1 / 32, calls ** -0.2 / 8);
}

/** The points behind one gradient: the centre, and two for each coordinate. */
export function stencilSize(dimension: number): number {
  return 1 + 2 * dimension;
}

/** Values with common numbers in place of a gradient, in the reduced coordinates. */
export function stencilOf(probe: Probe, { task }: Setting): Probe[] {
  if (probe.wants === "values") return [probe];
  const { theta } = probe;
  const work = Math.floor(probe.work / stencilSize(task.dimension));
  const region = regionOf(task, theta.slice(task.dimension));
  const { lower, upper } = halfwayToBounds(region, theta);
  const end = (i: number, side: number) =>
    theta.with(i, clamp(theta[i]! + side * shareFor(work) * sizeAt(region, theta, i), lower[i]!, upper[i]!));
  const points = [theta, ...range(0, task.dimension).flatMap((i) => [end(i, -1), end(i, 1)])];
  return points.map((point) => ({ ...probe, theta: point, work, wants: "values", aside: true }));
}

/** The reply to the gradient that these values stand for. */
export function gradientFrom(replies: readonly Reply[]): Reply {
  const [centre, ...ends] = replies as [Reply, ...Reply[]];
  if (ends.length === 0) return centre;
  const slopes = range(0, ends.length / 2).map((i) => {
    const [low, high] = [ends[2 * i]!, ends[2 * i + 1]!];
    const span = high.theta[i]! - low.theta[i]! || Infinity;
    return addPaired([high.estimate, low.estimate], [1 / span, -1 / span]);
  });
  const laidOut = (pick: (joint: JointEstimate) => Vector | undefined): Vector => [
    ...pick(centre.estimate)!,
    ...range(0, centre.quantities).flatMap((q) => slopes.map((slope) => pick(slope)?.[q] ?? 0)),
  ];
  const estimate: JointEstimate = {
    value: laidOut(({ value }) => value),
    errors: centre.estimate.errors.map((_, part) => laidOut(({ errors }) => errors[part])),
    bias: laidOut((joint) => (joint === centre.estimate ? joint.bias : undefined)),
    freedom: centre.estimate.freedom,
  };
  return { ...centre, estimate, work: workOf(replies) };
}
