// Slopes along a pinned ridge. The estimator's own differences go along the axes, and would each cross the ridge.
import { addPaired, type JointEstimate, type Probe, range, sum } from "@monro/statistics";
import { type Reply, regionOf, type Setting, workOf } from "../../driver/task.ts";
import { halfwayToBounds } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { sizeAt } from "../direct-search/sample-path.ts";

/**
 * The reach, as a share of a coordinate's size, after so many calls at a point. The power is that of central differences
 * (L'Ecuyer 1992), which is cautious for a formula of fourth order.
 */
function shareFor(calls: number): number {
  return Math.min(1 / 16, calls ** -0.2 / 4);
}

/** The five-point formula. The bias of three points shows where rare branches are run on purpose, as noise is then slight. */
const NODES = [-1, -1 / 2, 1 / 2, 1];

/** The points behind one gradient: the centre, and the nodes of each coordinate. */
export function stencilSize(dimension: number): number {
  return 1 + NODES.length * dimension;
}

/** Values with common numbers in place of a gradient, in the reduced coordinates. */
export function stencilOf(probe: Probe, { task }: Setting): Probe[] {
  if (probe.wants === "values") return [probe];
  const { theta } = probe;
  const work = Math.floor(probe.work / stencilSize(task.dimension));
  const region = regionOf(task, theta.slice(task.dimension));
  const { lower, upper } = halfwayToBounds(region, theta);
  const nodesOf = (i: number) => {
    const [value, reach] = [theta[i]!, shareFor(work) * sizeAt(region, theta, i)];
    const rooms = [value - lower[i]!, upper[i]! - value].map((room) => Math.min(room, reach));
    // Nodes that crowd beside a bound would magnify the noise, so that side is left out.
    const [below, above] = rooms.map((room) => (room < Math.max(...rooms) / 4 ? 0 : room)) as [number, number];
    return NODES.map((node) => theta.with(i, value + node * (node < 0 ? below : above)));
  };
  const points = [theta, ...range(0, task.dimension).flatMap(nodesOf)];
  return points.map((point) => ({ ...probe, theta: point, work, wants: "values", aside: true }));
}

/** The weights that give the slope at 0 of the polynomial through 0 and these offsets: first that of 0, then theirs. */
function slopeWeights(offsets: Vector): Vector {
  const weights = offsets.map((own) =>
    own === 0
      ? 0
      : offsets.reduce((w, other) => (other === 0 || other === own ? w : (w * other) / (other - own)), 1 / own),
  );
  return [-sum(weights), ...weights];
}

/** The reply to the gradient that these values stand for. */
export function gradientFrom(replies: readonly Reply[]): Reply {
  const [centre, ...ends] = replies as [Reply, ...Reply[]];
  if (ends.length === 0) return centre;
  const slopes = range(0, ends.length / NODES.length).map((i) => {
    const nodes = ends.slice(NODES.length * i, NODES.length * (i + 1));
    return addPaired(
      [centre, ...nodes].map(({ estimate }) => estimate),
      slopeWeights(nodes.map(({ theta }) => theta[i]! - centre.theta[i]!)),
    );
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
