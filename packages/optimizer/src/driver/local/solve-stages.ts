import { varianceOf } from "@monro/statistics";
import { project, type Region } from "../../geometry/region.ts";
import { along, diagonalMetric, filled, times, type Vector } from "../../geometry/vectors.ts";
import { lagrangianSlopes, slopesOf } from "../reading.ts";
import { noisyConstraints, type Task, workOf } from "../task.ts";
import { fitCurvature } from "./curvature.ts";
import { type Inference, infer } from "./inference.ts";
import { type LocalModel, type NewtonStep, newtonStep } from "./newton-step.ts";
import { nearbyStages, type Pooled, poolStages } from "./pooling.ts";
import type { Stage } from "./stage.ts";

/** The stages so far, and the lengths that say how to read them. */
export interface Evidence {
  readonly stages: readonly Stage[];
  /** How far from the latest stage another may lie and still be pooled with it. */
  readonly window: Vector;
  readonly widths: Vector;
  /** How far from the latest stage a step may go. */
  readonly radius: Vector;
  /** The best guess so far at each constraint's multiplier. */
  readonly multipliers: Vector;
}

export interface Solved extends Inference {
  readonly model: LocalModel;
  readonly solution: NewtonStep;
}

/** A constraint on a mean is kept this many standard errors inside its limit, so that it holds 95 times in 100. */
export const SAFETY = 1.645;
/** Where the function is linear, Newton's step is at most this many radii long. */
const LONGEST_STEP = 1e4;

/** The secants of the pooled stages, and of as many other recent ones as a full fit needs. Later ones count for more. */
function secantsFor({ stages }: Evidence, pooled: readonly Stage[], dimension: number) {
  const chosen = [...pooled];
  for (const stage of stages.toReversed().slice(0, 4)) {
    const count = chosen.reduce((total, { secants }) => total + secants.length, 0);
    if (count < dimension + 3 && !chosen.includes(stage)) chosen.push(stage);
  }
  return chosen.flatMap((stage) => {
    const weight = workOf(stages.slice(0, stages.indexOf(stage) + 1)) / workOf(stages);
    return stage.secants.map((secant) => ({ ...secant, weight: weight * secant.work }));
  });
}

function floorOf({ estimate, shape }: Pooled, radius: Vector): Vector {
  const drops = times(slopesOf(estimate.value, shape, 0), radius).map(Math.abs);
  const usual = Math.max(...drops, 1e-9 * Math.abs(estimate.value[0]!)) || 1;
  return drops.map((drop, i) => Math.max(drop, usual / LONGEST_STEP) / LONGEST_STEP / radius[i]! ** 2);
}

/** Fits a quadratic to the stages near the latest, and finds its minimum with intervals. */
export function solveStages(evidence: Evidence, task: Task, region: Region): Solved {
  const { stages, widths, radius } = evidence;
  const nearby = nearbyStages(stages, evidence.window);
  const pooled = poolStages(nearby, task.inputCovariance.length);
  const latest = stages.at(-1)!.point;
  const trusted = { lower: along(latest, radius, -1), upper: along(latest, radius) };
  const margins = filled(task.constraintNames.length, 0);
  for (const j of noisyConstraints(task)) {
    margins[j] = SAFETY * Math.sqrt(varianceOf(pooled.estimate, 1 + j)) + pooled.estimate.bias[1 + j]!;
  }

  const secants = secantsFor(evidence, nearby, task.dimension);
  const solveFor = (multipliers: Vector) => {
    const curvature = fitCurvature({
      secants: secants.map((secant) => ({
        ...secant,
        change: lagrangianSlopes(secant.change, pooled.shape, multipliers),
      })),
      widths,
      sums: region.sums,
      floor: floorOf(pooled, radius),
    });
    const model = { pooled, curvature, margins, trusted };
    return { model, solution: newtonStep(model, region) };
  };
  const first = solveFor(evidence.multipliers);
  const isSame = first.solution.multipliers.every((multiplier, j) => multiplier === evidence.multipliers[j]);
  const { model, solution } = isSame ? first : solveFor(first.solution.multipliers);

  const isInside = region.limits.every((limit) => limit(solution.point) <= 0);
  const point = isInside
    ? solution.point
    : (project(region, solution.point, diagonalMetric(times(radius, radius))) ?? latest);
  return { model, solution, ...infer(model, { ...solution, point }, region) };
}
