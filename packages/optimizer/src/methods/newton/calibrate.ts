import { type Probe, varianceOf, Z95 } from "@monro/statistics";
import { type Figure, figureOf, halfWidthOf } from "../../driver/figure.ts";
import { isOnBound, placeOf } from "../../driver/finding.ts";
import { slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints, type Reply, type Setting, sampleWork, smallWork, workOf } from "../../driver/task.ts";
import { nearestStep, sideRow } from "../../geometry/quadratic-program.ts";
import { project, sumRows } from "../../geometry/region.ts";
import { along, combination, diagonalMetric, dot, minus, scaled, times, type Vector } from "../../geometry/vectors.ts";
import type { Ground } from "./phase.ts";
import type { Refine } from "./refine.ts";
import { pooledAt, rescaled, SLOPE_DOUBT, safeChange } from "./sounding.ts";

/**
 * A search along a constraint on a mean seeks out the errors that flatter it, by an amount that falls like 1/n. Beyond so
 * many gradients that is small beside the margin, and the work is better spent on another stage.
 */
const MOST_GRADIENTS = 30_000;
/** A short run keeps about a third of its budget for the calibration, when it plans for this share of its work so far. */
export const CALIBRATION_SHARE = 0.4;
/** The share of the work left that each round takes. The short ones find the place, so that the last move is small. */
const ROUND_SHARES = [1 / 8, 1 / 4, 1 / 2, 1];
/** A round is at least so many smallest probes, or its error could not be told. */
const LEAST_ROUND = 8;
/** The slopes are averaged over so many stages, near or not. One stage may have met too few events to show a chance's. */
const SLOPE_STAGES = 4;
/** A round moves by at most so many radii of the trust region. It can be bolder than a stage, since the next one checks it. */
const REACH = 4;

/** The constraints on means that hold the answer back, or may do so within reach of a search that is still travelling. */
function heldBy({ finding, stages, radius }: Refine, { task }: Setting): number[] {
  const { estimate, quantities } = stages.at(-1)!;
  const isNear = (q: number) => {
    const slopes = slopesOf(estimate.value, { quantities, dimension: task.dimension }, q);
    const reach = REACH * Math.hypot(...times(slopes, radius)) + Z95 * Math.sqrt(varianceOf(estimate, q));
    return estimate.value[q]! + reach > 0;
  };
  return noisyConstraints(task).filter((j) => finding.multipliers[j] || (!finding.steady && isNear(1 + j)));
}

/** Whether the end of the budget should go to placing the answer on its constraints. */
export function needsCalibration(state: Refine, spent: number, setting: Setting): boolean {
  const isShort = state.soundings !== undefined || spent < MOST_GRADIENTS * sampleWork(setting);
  return isShort && !state.isCalibrated && state.stages.length > 0 && heldBy(state, setting).length > 0;
}

/** The step that an unsteady search has yet to take rests on noisy slopes, so it starts from its latest stage. */
function placeIn({ finding, stages, soundings }: Refine): Vector {
  return finding.steady || soundings ? placeOf(finding) : stages.at(-1)!.point;
}

export function planCalibration(state: Refine, ground: Ground, room: number): Probe[] {
  const least = LEAST_ROUND * smallWork(ground, "values");
  const wanted = Math.max(least, Math.floor(room * ROUND_SHARES[state.soundings?.length ?? 0]!));
  const work = room - wanted < least ? room : wanted;
  const theta = [...placeIn(state), ...ground.held];
  return work >= LEAST_ROUND * ground.costs.values ? [{ theta, work, batch: 0, wants: "values" }] : [];
}

/**
 * The shortest move that changes no constraint by more than its limit, and uses up the room of those that hold the answer
 * back. It does not move along them, which values cannot judge.
 */
function moved(state: Refine, from: Vector, slopes: readonly Vector[], limits: Vector, ground: Ground): Vector {
  const { finding, radius } = state;
  const { region } = ground;
  const lengths = radius.map((length, i) => (isOnBound(finding.standings[i]!) ? 1e-3 * length : length));
  const metric = diagonalMetric(times(lengths, lengths));
  const [objective, ...normals] = slopes;
  const outward = finding.multipliers.some(Boolean)
    ? combination(normals, finding.multipliers)
    : scaled(objective!, -1);
  const wish = scaled(metric(outward), REACH / (Math.hypot(...times(outward, lengths)) || 1));
  const rows = [
    ...sumRows(region, from),
    ...normals.flatMap((normal, j) => (normal.some(Boolean) ? [{ normal, limit: limits[j]! }] : [])),
    ...from.flatMap((value, i) => [
      sideRow(from.length, i, -1, region.lower[i]! - value),
      sideRow(from.length, i, 1, region.upper[i]! - value),
    ]),
  ];
  const step = nearestStep(wish, metric, rows)?.step;
  if (!step) return from;
  // A radius may have collapsed, and must not keep a broken constraint from being mended.
  const sizes = step.map((length, i) => Math.abs(length) / Math.max(REACH * radius[i]!, Math.abs(from[i]!) / REACH));
  return project(region, along(from, step, 1 / Math.max(1, ...sizes)), metric) ?? from;
}

/** Takes in a round, and moves the answer to where the 95% interval of each constraint is just inside its limit. */
export function calibrated(state: Refine, { estimate, settled, work }: Reply, ground: Ground, room: number): Refine {
  if (!settled || estimate.freedom === 0) return { ...state, isCalibrated: true };
  const { finding, stages } = state;
  const { task } = ground;
  const from = placeIn(state);
  const fresh = finding.quantities!.map((own, q) => figureOf(estimate, q, own.inputSlopes));
  const soundings = [...(state.soundings ?? []), { point: from, work, quantities: fresh }];
  const recent = stages.slice(-SLOPE_STAGES);
  const blend = combination(
    recent.map((stage) => stage.estimate.value),
    recent.map((stage) => stage.work / workOf(recent)),
  );
  const shape = { quantities: fresh.length, dimension: task.dimension };
  const slopes = fresh.map((_, q) => rescaled(soundings, q, slopesOf(blend, shape, q)));
  const figures = slopes.map((own, q) => pooledAt(soundings, q, own));

  // An earlier round aims where the last is expected to end, so that its runs will count there.
  const isLast = work >= room || soundings.length === ROUND_SHARES.length;
  const narrowing = Math.sqrt(workOf(soundings) / (workOf(soundings) + room - work));
  const limits = figures
    .slice(1, 1 + task.constraintNames.length)
    .map((figure) => (isLast ? safeChange(figure) : -figure.value - narrowing * halfWidthOf(figure)));
  const point = moved(state, from, slopes.slice(0, 1 + limits.length), limits, ground);

  const move = minus(point, placeOf(finding));
  const quantities = figures.map((figure, q): Figure => {
    // The objective's interval also holds the price of the constraints' errors, which these values know nothing of.
    const change = dot(slopes[q]!, q === 0 ? move : minus(point, from));
    const own = finding.quantities![q]!;
    return q === 0
      ? { ...own, value: own.value + change, shift: own.shift - change }
      : { ...figure, value: figure.value + change, stderr: Math.hypot(figure.stderr, SLOPE_DOUBT * change) };
  });
  const places = finding.point.map((figure, i) => ({ ...figure, value: point[i]!, shift: figure.shift - move[i]! }));
  return { ...state, soundings, isCalibrated: isLast, finding: { ...finding, point: places, quantities } };
}
