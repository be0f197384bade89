import { range } from "@monro/statistics";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { admissible, exactRows } from "../../driver/lattice.ts";
import { nearestStep, type Row, sideRow } from "../../geometry/quadratic-program.ts";
import { along, clamp, filled, matrixMetric, scaled, times, type Vector } from "../../geometry/vectors.ts";
import type { Rival } from "./candidate.ts";
import { type Ground, within } from "./ground.ts";
import { fitDifferences, RIDGE, type Terms } from "./least-squares.ts";
import { stepped, stepsBetween } from "./moves.ts";
import type { Outlook } from "./proposals.ts";
import { STRAIGHT } from "./surrogate.ts";

/** Among more whole numbers only neighbours are taken to interact, as successive periods or stations do. */
const MOST_FULLY_COUPLED = 14;
/** The trust regions in strides, each with the least curvature allowed, as a share of the greatest. */
const REGIONS = [
  { radius: 32, floor: 1e-4 },
  { radius: 2, floor: 1 / 50 },
];

/** The pairs of free coordinates whose interaction is modelled. */
export function coupledPairs({ free, movesChoices }: Ground): (readonly [number, number])[] {
  const reach = movesChoices ? 0 : free.length <= MOST_FULLY_COUPLED ? free.length : 1;
  return free.flatMap((_, a) => range(a + 1, Math.min(reach, free.length - a - 1)).map((b) => [a, b] as const));
}

/** One admissible point for each coupled pair, a stride away in both. */
export function crossPoints(ground: Ground, from: Vector, strides: Vector): Vector[] {
  const { task, free } = ground;
  const moved = (theta: Vector, k: number, sign: number) =>
    theta.with(free[k]!, within(ground, free[k]!, theta[free[k]!]! + sign * strides[k]!));
  return coupledPairs(ground).flatMap(([a, b]) => {
    for (const [up, across] of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ] as const) {
      const point = moved(moved(from, a, up), b, across);
      const theta = [a, b].every((k) => point[free[k]!] !== from[free[k]!]) && admissible(task, point);
      if (theta) return [theta];
    }
    return [];
  });
}

/** The objective's slopes and Hessian, in strides. */
function fitQuadratic({ leader, strides }: Outlook, rivals: readonly Rival[], ground: Ground) {
  const count = ground.free.length;
  const products = [...range(0, count).map((k) => [k, k] as const), ...coupledPairs(ground)];
  const termsAt = (theta: Vector): Terms => {
    const lengths = stepsBetween(ground, leader.theta, theta).map((step, k) => step / strides[k]!);
    return [...[...lengths, ...products.map(([a, b]) => lengths[a]! * lengths[b]!)].entries()].filter(
      ([, size]) => size !== 0,
    );
  };
  const ridges = [...filled(count, RIDGE.slope), ...products.map(() => RIDGE.curvature / 100)];
  const fitted = fitDifferences(rivals, termsAt, ridges, 1).map(([coefficient]) => coefficient!);
  const half = Matrix.zeros(count, count);
  for (const [term, [a, b]] of products.entries()) half.set(a, b, fitted[count + term]!);
  return { slopes: fitted.slice(0, count), hessian: half.add(half.transpose()) };
}

/** The constraints as planes, in strides. */
function rowsOf(
  { leader: { theta, constraints, prices }, surrogate, strides }: Outlook,
  { task, free }: Ground,
): Row[] {
  const exact = exactRows(task, theta);
  const changes = free.map((position, k) => {
    const side = theta[position]! < task.coordinates[position]!.max ? 1 : -1;
    const own = scaled(
      along(exactRows(task, theta.with(position, theta[position]! + side)), exact, -1),
      side * strides[k]!,
    );
    return [...surrogate(k, theta[position]! + strides[k]!, false).slice(1), ...own];
  });
  const limits = [...constraints.map(({ value }, j) => (prices[j]! > 0 ? Infinity : -value)), ...scaled(exact, -1)];
  return limits.map((limit, row) => ({ limit, normal: changes.map((change) => change[row]!) }));
}

/**
 * Rounds one coordinate at a time, and lets the rest move to their best values given that one (Babai's nearest plane).
 * Plain rounding would leave the floor of a narrow valley.
 */
function rounded(steps: Vector, inverseHessian: readonly Vector[]): Vector {
  let [point, spread] = [steps, inverseHessian];
  const errorAt = (k: number) => Math.abs(steps[k]! - Math.round(steps[k]!));
  for (const k of [...steps.keys()].sort((a, b) => errorAt(a) - errorAt(b))) {
    const pull = spread[k]!;
    if (!(pull[k]! > 0)) continue;
    point = along(point, pull, (Math.round(point[k]!) - point[k]!) / pull[k]!);
    spread = spread.map((row) => along(row, pull, -row[k]! / pull[k]!));
  }
  return point;
}

/**
 * Newton's steps on a full quadratic fitted to these rivals, for valleys that a separable model only creeps along. It is
 * the fitted model that is relaxed to fractions, so the simulation never gets one.
 */
export function relaxedProposals(outlook: Outlook, rivals: readonly Rival[], ground: Ground): Vector[] {
  const { leader, strides } = outlook;
  const { free, task } = ground;
  if (coupledPairs(ground).length === 0) return [];
  const { slopes, hessian } = fitQuadratic(outlook, rivals, ground);
  const { realEigenvalues: curvatures, eigenvectorMatrix: axes } = new EigenvalueDecomposition(hessian, {
    assumeSymmetric: true,
  });
  const greatest = Math.max(...curvatures);
  if (!(greatest > STRAIGHT * Math.max(...slopes.map(Math.abs)))) return [];
  const planes = rowsOf(outlook, ground);
  // The quadratic program takes time in the fourth power of the rows that bind, so a large one is cut to its box afterwards.
  const isSmall = free.length <= MOST_FULLY_COUPLED;
  if (!isSmall && planes.length > MOST_FULLY_COUPLED) return [];
  return REGIONS.flatMap(({ radius, floor }) => {
    const shares = curvatures.map((curvature) => 1 / Math.max(Math.abs(curvature), floor * greatest));
    const inverse = axes.clone().mulRowVector(shares).mmul(axes.transpose()).to2DArray();
    const box = free.flatMap((position, k) => {
      const { min, max } = task.coordinates[position]!;
      const [low, high] = [min, max].map((end) => (end - leader.theta[position]!) / strides[k]!);
      return [
        sideRow(free.length, k, -1, Math.max(-radius, low!)),
        sideRow(free.length, k, 1, Math.min(radius, high!)),
      ];
    });
    const metric = matrixMetric(inverse);
    const solution = nearestStep(scaled(metric(slopes), -1), metric, isSmall ? [...planes, ...box] : planes);
    const inUnits = inverse.map((row, k) => scaled(times(row, strides), strides[k]!));
    const step = solution?.step.map((length) => clamp(length, -radius, radius));
    return step ? stepped(ground, leader.theta, rounded(times(step, strides), inUnits)) : [];
  });
}
