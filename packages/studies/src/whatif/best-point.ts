import { addPaired, type Estimate, estimateOf, type JointEstimate, marginal, spanning } from "@monro/statistics";

/** What choosing the best point needs to know of each. */
export interface PointOfCurve {
  readonly at: number;
  /** The objective and, for a continuous parameter, its derivative. The errors of all points pair up by position. */
  readonly estimate: JointEstimate;
  /** Whether the constraints' estimates are all at most 0. */
  readonly feasible: boolean;
  readonly doubt: string | undefined;
}

/** The best point of a curve. */
export interface Best {
  /** That of the best of the curve's own points. */
  readonly position: number;
  readonly at: Estimate;
  readonly objective: Estimate;
  /** Whether the curve may go on improving where it is unreliable. */
  readonly cutShort: boolean;
}

/** A curve whose best point is a minimum once its numbers are multiplied by `sign`. */
interface Curve {
  readonly points: readonly PointOfCurve[];
  readonly sign: 1 | -1;
}

const counts = (point: PointOfCurve | undefined): point is PointOfCurve =>
  point !== undefined && !point.doubt && point.feasible;

const crossing = (from: number, to: number, before: number, after: number): number =>
  from + ((to - from) * before) / (before - after);

/**
 * Walks from a point to where the curve is surely worsening in that direction. It stops at the end of the range, or at
 * a point that does not count, which it gives too.
 */
function endOfDoubt(
  { points, sign }: Curve,
  from: number,
  direction: 1 | -1,
): { at: number; stoppedBy?: PointOfCurve } {
  const worsening = ({ estimate }: PointOfCurve): number =>
    Math.min(...marginal(estimate, 1).interval.map((end) => sign * direction * end));
  for (let index = from; ; index += direction) {
    const [point, next] = [points[index]!, points[index + direction]];
    if (worsening(point) > 0) {
      const inner = points[index - direction];
      return {
        at:
          counts(inner) && worsening(inner) <= 0
            ? crossing(inner.at, point.at, worsening(inner), worsening(point))
            : point.at,
      };
    }
    if (!next) return { at: point.at };
    if (next.doubt || !next.feasible) return { at: next.at, stoppedBy: next };
  }
}

/** The root of the derivative between two points, and how far a third shows that a straight line may miss it. */
function rootBetween({ points }: Curve, best: number, neighbour: number): { at: number; miss: number } {
  const [a, b] = [points[best]!, points[neighbour]!];
  const slope = (point: PointOfCurve): number => point.estimate.value[1]!;
  const secant = (from: PointOfCurve, to: PointOfCurve): number => (slope(to) - slope(from)) / (to.at - from.at);
  const at = crossing(a.at, b.at, slope(a), slope(b));
  const thirds = [points[2 * best - neighbour], points[2 * neighbour - best]].filter(counts);
  const bends = thirds.map((c) => Math.abs((secant(a, c) - secant(a, b)) / (c.at - b.at)));
  const miss = Math.abs((Math.max(...bends) * (at - a.at) * (at - b.at)) / secant(a, b));
  return { at, miss: Math.min(miss, Math.abs(b.at - a.at) / 2) };
}

function bestByDerivative(curve: Curve, best: number): Best {
  const { points, sign } = curve;
  const { estimate, at: gridPoint } = points[best]!;
  const slope = estimate.value[1]!;
  const neighbour = best + (sign * slope < 0 ? 1 : -1);
  const turns = counts(points[neighbour]) && slope * points[neighbour].estimate.value[1]! < 0;
  const { at, miss } = turns ? rootBetween(curve, best, neighbour) : { at: gridPoint, miss: 0 };
  const [low, high] = [endOfDoubt(curve, best, -1), endOfDoubt(curve, best, 1)];
  const gain = (slope * (at - gridPoint)) / 2;
  return {
    position: best,
    at: spanning(
      at,
      Math.max(points[0]!.at, Math.min(low.at, at) - miss),
      Math.min(points.at(-1)!.at, Math.max(high.at, at) + miss),
    ),
    objective: estimateOf(estimate.value[0]! + gain, marginal(estimate, 0).stderr, Infinity, Math.abs(gain) / 2),
    cutShort: Boolean(low.stoppedBy?.doubt ?? high.stoppedBy?.doubt),
  };
}

/** The interval spans the points that are not surely worse than the best. */
function bestByValue({ points, sign }: Curve, best: number): Best {
  const { estimate, at } = points[best]!;
  const rivals = points.filter(
    (point) => counts(point) && marginal(addPaired([point.estimate, estimate], [sign, -sign]), 0).interval[0] <= 0,
  );
  const cutShort = Boolean(points[best - 1]?.doubt ?? points[best + 1]?.doubt);
  return {
    position: best,
    at: spanning(at, rivals[0]!.at, rivals.at(-1)!.at),
    objective: marginal(estimate, 0),
    cutShort,
  };
}

/** The best of the reliable points that meet the constraints, refined by the derivative where there is one. */
export function bestPoint(points: readonly PointOfCurve[], goal: "minimize" | "maximize"): Best | undefined {
  const sign = goal === "minimize" ? 1 : -1;
  const costs = points.map((point) => (counts(point) ? sign * point.estimate.value[0]! : Infinity));
  const best = costs.indexOf(Math.min(...costs));
  if (!counts(points[best])) return undefined;
  return (points[best].estimate.value.length > 1 ? bestByDerivative : bestByValue)({ points, sign }, best);
}
