import { sum } from "@monro/statistics";
import { slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints, type Reply, type Task } from "../../driver/task.ts";
import { adam, type Moments } from "../../gains/adam.ts";
import { takeStep } from "../../gains/take-step.ts";
import type { Region } from "../../geometry/region.ts";
import { along, filled, scaled, type Vector } from "../../geometry/vectors.ts";
import { type Price, priceFrom, repriced, squaredLength } from "./multipliers.ts";
import { trusting } from "./trust-region.ts";

/** One run of Adam, whose steps shrink to nothing over a stage. */
export interface Descent {
  /** The length of its first steps, as a share of each coordinate's scale. */
  readonly rate: number;
  readonly point: Vector;
  readonly moments: Moments;
  /** The typical length of its recent gradients; 0 before the first. */
  readonly typical: number;
  /** The latest samples of a random policy's score, and the most information, their mean squared length, seen so far. */
  readonly scores: readonly Vector[];
  readonly information: number;
  /** One for each constraint on a mean. */
  readonly prices: readonly Price[];
  /** The latest steps in a row that saw no slope at all, and whether any step has seen one. */
  readonly flatSteps: number;
  readonly hasMoved: boolean;
  /** What the model said where it failed. */
  readonly failure: string | null;
}

/** What the descents of a stage share at one step. */
export interface Stride {
  readonly task: Task;
  readonly region: Region;
  /** The number of this step, from 1, and of all. */
  readonly n: number;
  readonly steps: number;
  /** How often the stages have doubled. */
  readonly stages: number;
  /** How far inside its limit each constraint on a mean is to be kept. */
  readonly margins: Vector;
}

/** After so many steps without a slope, the momentum has died down to 3%, and nothing more will happen. */
const MOST_FLAT_STEPS = 32;

/**
 * In the first stage a gradient is cut to so many times the typical length, which follows about so many steps. That guards
 * against a chain that explodes, but hides a cost that few batches meet, so the limit doubles with each stage.
 */
const [CLIP, TYPICAL_STEPS] = [5, 10];
/** More samples of the score would show more directions of the Fisher information, at a cost that grows as their cube. */
const KEPT_SCORES = 16;
/**
 * The radius of the trust region, in rates, for each root of a call's draws. At even odds, one logit may then move by
 * 0.4 rates a step, which is about twice what noise alone makes Adam move it.
 */
const TRUST = 0.2;

/** What a descent takes over from those before it. */
export interface Inheritance {
  /** For each constraint on a mean. */
  readonly multipliers: Vector;
  readonly information: number;
}

export function openDescent(point: Vector, rate: number, { multipliers, information }: Inheritance): Descent {
  const none = filled(point.length, 0);
  const [moments, prices] = [{ means: none, squares: none }, multipliers.map(priceFrom)];
  return {
    rate,
    point,
    moments,
    typical: 0,
    scores: [],
    information,
    prices,
    flatSteps: 0,
    hasMoved: false,
    failure: null,
  };
}

export function isMoving({ flatSteps, failure }: Descent): boolean {
  return failure === null && flatSteps < MOST_FLAT_STEPS;
}

/**
 * The trust region's radius. As choices become sure their information fades, and a fixed radius would allow ever longer
 * steps. So it shrinks in proportion, and goes on limiting the change in the logits of the choices that are in doubt.
 */
function trustIn(descent: Descent, scores: readonly Vector[], { task, region, n, steps }: Stride) {
  const latest = sum(scores.map((score) => squaredLength(score, region.scale))) / Math.max(1, scores.length);
  const information = Math.max(descent.information, scores.length === KEPT_SCORES ? latest : 0);
  const doubt = latest < information ? latest / information : 1;
  const radius = TRUST * descent.rate * (1 - (n - 1) / steps) * Math.sqrt(doubt * Math.max(1, task.drawsPerCall ?? 1));
  return { radius, information };
}

/** A step down the Lagrangian, clipped as in Pascanu, Mikolov and Bengio (2013), and one up for each multiplier. */
export function descended(descent: Descent, reply: Reply, stride: Stride): Descent {
  const { task, region, n, steps, stages, margins } = stride;
  if (reply.failure !== undefined) return { ...descent, failure: reply.failure };
  const scores = [...descent.scores, ...(reply.scores ?? [])].slice(-KEPT_SCORES);
  if (reply.missed) return { ...descent, scores };
  const { value } = reply.estimate;
  const shape = { quantities: reply.quantities, dimension: task.dimension };
  let gradient = slopesOf(value, shape, 0);
  // Each constraint answers for an equal share of the objective's slope, as it would if they were at right angles.
  const objectiveSlope = squaredLength(gradient, region.scale) / margins.length;
  const prices = noisyConstraints(task).map((constraint, k) => {
    const slopes = slopesOf(value, shape, 1 + constraint);
    const seen = {
      excess: value[1 + constraint]! + margins[k]!,
      ownSlope: squaredLength(slopes, region.scale),
      objectiveSlope,
    };
    const { price, weight } = repriced(descent.prices[k]!, seen, n, 1 - (n - 1) / steps);
    gradient = along(gradient, slopes, weight);
    return price;
  });
  const length = squaredLength(gradient, region.scale);
  if (!Number.isFinite(length)) return { ...descent, failure: "Its gradient was too large for a number." };
  // Lengths span many powers of ten where a chain explodes, so they are measured against their geometric mean.
  const earlier = descent.typical || Math.sqrt(length) || 1;
  const ratio = Math.sqrt(length) / earlier;
  const typical = length > 0 ? earlier * Math.min(ratio, CLIP ** 2) ** (1 / TYPICAL_STEPS) : descent.typical;
  gradient = scaled(gradient, Math.min(1, (CLIP * 2 ** stages) / ratio) / earlier);
  const { radius, information } = trustIn(descent, scores, stride);
  const rule = trusting(adam({ scale: scaled(region.scale, descent.rate), steps }), scores, radius);
  const { theta, state } = takeStep(rule, descent.moments, gradient, { n, theta: descent.point, region });
  const [flatSteps, hasMoved] = length > 0 ? [0, true] : [descent.flatSteps + 1, descent.hasMoved];
  return { ...descent, point: theta, moments: state, scores, information, typical, prices, flatSteps, hasMoved };
}
