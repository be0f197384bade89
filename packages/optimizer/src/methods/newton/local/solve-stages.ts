import { varianceOf } from "@monro/statistics";
import { lagrangianSlopes, slopesOf } from "../../../driver/slopes.ts";
import { noisyConstraints, SAFETY, type Task, workOf } from "../../../driver/task.ts";
import { project, type Region } from "../../../geometry/region.ts";
import { diagonalMetric, filled, times, type Vector } from "../../../geometry/vectors.ts";
import { fitCurvature } from "./curvature.ts";
import { type Inference, infer } from "./inference.ts";
import { type LocalModel, type NewtonStep, newtonStep } from "./newton-step.ts";
import { nearbyStages, type Pooled, poolStages } from "./pooling.ts";
import { responseOf } from "./response.ts";
import { noisesOf } from "./secant-noise.ts";
import { skewsOf } from "./skew.ts";
import type { Stage } from "./stage.ts";

/** The stages so far, and the lengths that say how to read them. */
export interface Evidence {
  readonly stages: readonly Stage[];
  /** How far from the latest stage another may lie and still be pooled with it. */
  readonly window: Vector;
  readonly widths: Vector;
  /** How far from the latest stage a step may go. */
  readonly radius: Vector;
  /** The weight of each constraint's curvature beside the objective's. */
  readonly prices: Vector;
}

export interface Solved extends Inference {
  readonly model: LocalModel;
  readonly solution: NewtonStep;
  readonly prices: Vector;
  /** The same model with at least this curvature in each coordinate. */
  stiffened(least: Vector): LocalModel;
}

/** Where the function is linear, Newton's step is at most this many radii long. */
const LONGEST_STEP = 1e4;

/** The secants of the pooled stages, and of as many other recent ones as a full fit needs. Later ones count for more. */
function secantsFor({ stages }: Evidence, pooled: readonly Stage[], dimension: number) {
  const chosen = [...pooled];
  for (const stage of stages.toReversed().slice(0, 4)) {
    const count = chosen.reduce((total, { secants }) => total + secants.length, 0);
    if (count < dimension + 6 && !chosen.includes(stage)) chosen.push(stage);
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

/**
 * The multipliers that best balance the objective's gradient against the active constraints. A step's own multipliers grow
 * with the curvature, so weighting the curvature by those could feed on itself.
 */
function pricesOf({ estimate, shape }: Pooled, { active, multipliers }: NewtonStep, radius: Vector): Vector {
  const prices = filled(multipliers.length, 0);
  if (multipliers.every((multiplier) => multiplier === 0)) return prices;
  const binding = active.map(({ row }) => row).filter(({ kind }) => kind !== "trust");
  const respond = responseOf(diagonalMetric(times(radius, radius)), binding);
  const balance = respond(slopesOf(estimate.value, shape, 0), filled(binding.length, 0)).multipliers;
  for (const [k, { kind, index }] of binding.entries())
    if (kind === "constraint") prices[index] = Math.max(0, balance[k]!);
  return prices;
}

/**
 * A plane lies below a convex constraint, and a step along it seeks out the errors that flatter it. Both are of second
 * order, and both err on the infeasible side, so their expected size is added to each binding constraint on a mean.
 */
function withoutOptimism(model: LocalModel, prices: Vector, region: Region): LocalModel {
  const { pooled, curvature, margins } = model;
  const solution = newtonStep(model, region);
  const optimism = 2 * infer(model, solution, region).finding.regret + curvature.along(solution.step) / 2;
  const share = optimism / prices.filter((price) => price > 0).length;
  const value = pooled.estimate.value.map((own, q) =>
    prices[q - 1] ? own + Math.min(share / prices[q - 1]!, margins[q - 1]!) : own,
  );
  return { ...model, pooled: { ...pooled, estimate: { ...pooled.estimate, value } } };
}

/** Fits a quadratic to the stages near the latest, and finds its minimum with intervals. */
export function solveStages(evidence: Evidence, task: Task, region: Region): Solved {
  const { stages, widths, radius } = evidence;
  const nearby = nearbyStages(stages, evidence.window);
  const pooled = poolStages(nearby, task.inputCovariance.length);
  const latest = stages.at(-1)!.point;

  const margins = filled(task.constraintNames.length, 0);
  for (const j of noisyConstraints(task)) {
    margins[j] = SAFETY * Math.sqrt(varianceOf(pooled.estimate, 1 + j)) + pooled.estimate.bias[1 + j]!;
  }

  const secants = secantsFor(evidence, nearby, task.dimension);
  const floor = floorOf(pooled, radius);
  const modelWith = (prices: Vector, least: Vector): LocalModel => {
    const priced = secants.map((secant) => ({
      ...secant,
      change: lagrangianSlopes(secant.change, pooled.shape, prices),
    }));
    const curvature = fitCurvature({ secants: priced, widths, sums: region.sums, floor: least });
    // Along a sum or a constraint, the objective's own slopes are not those that decide the answer.
    const isPlain = region.sums.length === 0 && prices.every((price) => price === 0);
    const skews = skewsOf(isPlain ? secants : [], curvature.diagonal);
    const noises = noisesOf(isPlain ? secants : [], curvature.diagonal);
    return { pooled, curvature, skews, noises, margins, latest, radius };
  };
  const first = modelWith(evidence.prices, floor);
  const trial = newtonStep(first, region);
  const prices = pricesOf(pooled, trial, radius);
  const priced = prices.every((price, j) => price === evidence.prices[j]) ? first : modelWith(prices, floor);
  const model = noisyConstraints(task).some((j) => prices[j]! > 0) ? withoutOptimism(priced, prices, region) : priced;
  const solution = model === first ? trial : newtonStep(model, region);
  const stiffened = (least: Vector) =>
    modelWith(
      prices,
      floor.map((own, i) => Math.max(own, least[i]!)),
    );

  const isInside = region.limits.every((limit) => limit(solution.point) <= 0);
  const point = isInside
    ? solution.point
    : (project(region, solution.point, diagonalMetric(times(radius, radius))) ?? latest);
  return { model, solution, prices, stiffened, ...infer(model, { ...solution, point }, region) };
}
