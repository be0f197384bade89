import { varianceOf } from "@monro/statistics";
import { isOnBound } from "../../driver/finding.ts";
import { lagrangianSlopes, slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints } from "../../driver/task.ts";
import { project, shortOfBounds } from "../../geometry/region.ts";
import { along, diagonalMetric, times, type Vector } from "../../geometry/vectors.ts";
import { type LocalModel, newtonStep } from "./local/newton-step.ts";
import type { Evidence, Solved } from "./local/solve-stages.ts";
import type { Ground } from "./phase.ts";

/** A constraint that is so many standard errors above 0 is mended before anything else. */
const CLEARLY_BROKEN = 3;
/** Along a constraint, a slope that is off by one standard error moves the point by this share of the radius at most. */
const NOISE_STEP = 1 / 4;
/** The share of the gap to a bound that a step may close: where the optimum is surely on it, and otherwise. */
const [SURE_APPROACH, APPROACH] = [0.75, 0.5];

/**
 * A step along a constraint favours the coordinates whose slope came out too small by chance, and so tends to break it.
 * It is therefore shortened in proportion to that noise, and left out while the constraint is clearly broken.
 */
function cautiousModel(solved: Solved, isBroken: boolean): LocalModel {
  const { pooled, radius } = solved.model;

  const errors = pooled.estimate.errors.map((part) => lagrangianSlopes(part, pooled.shape, solved.prices));
  const pulls = times(slopesOf(pooled.estimate.value, pooled.shape, 0), radius).map(Math.abs);
  const stiffness = (i: number) =>
    isBroken ? (10 * Math.max(...pulls)) / radius[i]! : Math.hypot(...errors.map((slopes) => slopes[i]!)) / NOISE_STEP;
  return solved.stiffened(radius.map((length, i) => stiffness(i) / length));
}

/** Where the next stage looks. It nears a bound by steps and never lands on it, as many a model is singular there. */
export function nextPoint(
  { stages, radius }: Evidence,
  moveIn: Vector,
  solved: Solved,
  { region, task }: Ground,
): Vector {
  const { point: latest, estimate } = stages.at(-1)!;
  const { pooled } = solved.model;
  const noisy = noisyConstraints(task).map((j) => 1 + j);
  const isBlind = (q: number) =>
    pooled.estimate.value[q]! > 0 && slopesOf(pooled.estimate.value, pooled.shape, q).every((slope) => slope === 0);
  if (noisy.some(isBlind)) return project(region, along(latest, moveIn, -0.5)) ?? latest;

  const { point: answer, standings } = solved.finding;
  const near = shortOfBounds(region, latest, (i) => {
    if (!isOnBound(standings[i]!)) return APPROACH;
    const gap = Math.abs(answer[i]!.value - latest[i]!);
    return gap > 1e-11 * Math.max(region.scale[i]!, Math.abs(latest[i]!)) ? SURE_APPROACH : 0;
  });
  const isBroken = noisy.some((q) => estimate.value[q]! > CLEARLY_BROKEN * Math.sqrt(varianceOf(estimate, q)));
  const isBinding = noisy.some((q) => solved.prices[q - 1]! > 0);
  const model = isBinding || isBroken ? cautiousModel(solved, isBroken && !solved.finding.steady) : solved.model;
  const { point } = newtonStep(model, near);
  const isInside = region.limits.every((limit) => limit(point) <= 0);
  return isInside ? point : (project(near, point, diagonalMetric(times(radius, radius))) ?? latest);
}
