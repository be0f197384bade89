import { marginal, type Probe } from "@monro/statistics";
import { type Figure, figureOf } from "../../driver/figure.ts";
import { placeOf } from "../../driver/finding.ts";
import { slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints, type Reply, type Setting, sampleWork } from "../../driver/task.ts";
import { project } from "../../geometry/region.ts";
import { dot, minus } from "../../geometry/vectors.ts";
import { newtonStep } from "./local/newton-step.ts";
import { solveStages } from "./local/solve-stages.ts";
import type { Ground } from "./phase.ts";
import type { Refine } from "./refine.ts";

/**
 * A search along a constraint on a mean seeks out the errors that flatter it, by an amount that falls like 1/n. Beyond so
 * many gradients that is small beside the margin, and the work is better spent on another stage.
 */
const MOST_GRADIENTS = 30_000;
/** A short run keeps about a third of its budget for the calibration, when it plans for this share of its work so far. */
export const CALIBRATION_SHARE = 0.4;

/** Whether the end of the budget should go to placing the answer on its constraints. */
export function needsCalibration({ finding, stages, isCalibrated }: Refine, spent: number, setting: Setting): boolean {
  const isBinding = noisyConstraints(setting.task).some((j) => finding.multipliers[j]);
  return isBinding && stages.length > 0 && !isCalibrated && spent < MOST_GRADIENTS * sampleWork(setting);
}

export function planCalibration({ finding }: Refine, { held, costs }: Ground, room: number): Probe[] {
  return room >= 8 * costs.values
    ? [{ theta: [...placeOf(finding), ...held], work: room, batch: 0, wants: "values" }]
    : [];
}

/**
 * Moves the answer so that each constraint holds with a margin, as fresh values at the answer show it. They had no part
 * in the search, and cost less than gradients do. The margin is that of their own 95% interval, since the error of a
 * chance comes out too small just where the chance itself does.
 */
export function calibrated(state: Refine, { estimate, settled }: Reply, { task, region }: Ground): Refine {
  if (!settled || estimate.freedom === 0) return { ...state, isCalibrated: true };
  const { finding } = state;
  const { model } = solveStages(state, task, region);
  const { pooled } = model;
  const before = placeOf(finding);
  const noisy = noisyConstraints(task);
  const slopes = (quantity: number) => slopesOf(pooled.estimate.value, pooled.shape, quantity);
  const value = pooled.estimate.value.map((own, q) =>
    noisy.includes(q - 1) ? estimate.value[q]! - dot(slopes(q), minus(before, pooled.centre)) : own,
  );
  const margins = model.margins.map((own, j) =>
    noisy.includes(j) ? marginal(estimate, 1 + j).interval[1] - estimate.value[1 + j]! : own,
  );
  const moved = newtonStep(
    { ...model, pooled: { ...pooled, estimate: { ...pooled.estimate, value } }, margins, latest: before },
    region,
  );
  const point = project(region, moved.point) ?? before;

  const move = minus(point, before);
  const quantities = finding.quantities!.map((own, q): Figure => {
    // The objective's interval also holds the price of the constraints' errors, which these values know nothing of.
    const figure = q === 0 ? own : figureOf(estimate, q, own.inputSlopes);
    const change = dot(slopes(q), move);
    return { ...figure, value: figure.value + change, shift: q === 0 ? own.shift - change : 0 };
  });
  const figures = finding.point.map((figure, i) => ({ ...figure, value: point[i]!, shift: figure.shift - move[i]! }));
  return { ...state, isCalibrated: true, finding: { ...finding, point: figures, quantities } };
}
