import type { Account, Observation, Probe } from "@monro/statistics";
import type { GainRule } from "../gains/gain-rule.ts";
import { type Region, type Sum, scaleOf } from "../geometry/region.ts";
import type { Vector } from "../geometry/vectors.ts";

/** One number of theta. */
export interface Axis {
  readonly label: string;
  /** An integer is `held` for a search that runs within the search for it. */
  readonly kind: "continuous" | "integer" | "held" | "input";
  readonly start: number;
  readonly min: number;
  readonly max: number;
  /** For an integer that is the position of one of these texts. Its order means nothing. */
  readonly choices?: readonly string[];
}

/** What the driver is to solve. It knows the model by this and by observations alone. */
export interface Task {
  /** The continuous coordinates, then the integers, then the inputs. */
  readonly coordinates: readonly Axis[];
  /** The number of continuous coordinates. */
  readonly dimension: number;
  readonly sums: readonly Sum[];
  readonly inputCovariance: readonly Vector[];
  readonly goal: "minimize" | "maximize";
  readonly longRun: boolean;
  /** Whether each call waits for a system outside, so that few large probes take less time than many small ones. */
  readonly isOutside?: boolean;
  readonly constraintNames: readonly string[];
  /** The constraints that depend on parameters alone, and cost nothing. */
  readonly exactConstraints: readonly { readonly index: number; at(theta: Vector): number }[];
  /** The number of starts. */
  readonly starts: number;
  /** Whether no precision can end the run early, so that its answer need not be looked at often. */
  readonly spendsBudget?: boolean;
  /** The precision that ends the run, if any. */
  readonly precision?: number | undefined;
  /** Set where the parameters look like a policy's, which have no intervals: whether its gradient has scores in it. */
  readonly policy?: "pathwise" | "scored" | undefined;
  /** How many random numbers a call draws, on average. */
  readonly drawsPerCall?: number;
  /** Asks for the classical recursion, with this gain. */
  readonly gain?: GainRule | undefined;
}

/** What a search needs to know to plan a round, and to read its answers. */
export interface Setting {
  readonly task: Task;
  readonly costs: Account["costs"];
  /** The number of the round, from which a search can derive a `sample` that no other has used. */
  readonly round: number;
  /** The best point that paired runs have confirmed. */
  readonly incumbent: Vector;
  /** Whether the estimator has seen the objective move in steps, which no slope shows. */
  readonly hasSteps: boolean;
  /** As in an `Account`. */
  readonly hasThresholds?: boolean;
  readonly hasHeavyTail?: boolean;
}

/** Probes to run side by side. Their batch numbers count from 0, and are made unique to the round later. */
export type Request = readonly Probe[];

/** A probe with its answer, turned so that the objective is to be minimised. */
export interface Reply extends Observation {
  readonly theta: Vector;
}

/** A coordinate without a bound is held within this many times its scale, and called unbounded if it gets there. */
export const FAR = 1e12;

/** The work of one sample of the gradient: a replication with its extra runs, or a step of a chain. */
export function sampleWork({ task, costs }: Setting): number {
  return task.longRun || task.dimension === 0 ? 1 : (costs.sample ?? costs.gradients);
}

/** The steps of a chain that tell about as much as one replication. */
const STEPS = 20;

/** The root of so much work, in replications. A check that grows like it takes a vanishing share of a long run. */
export function rootWork(work: number, { longRun }: Task): number {
  return Math.sqrt(work * (longRun ? STEPS : 1));
}

/** The work of the smallest probe worth sending. */
export function smallWork({ task, costs }: Setting, wants: Probe["wants"]): number {
  return task.longRun ? costs[wants] : costs[wants] * Math.max(1, Math.floor(4 / costs[wants]));
}

/** How many smallest probes make a first batch. A constraint on a chance shows in few replications, so it takes more. */
export function smallestBatches(task: Task): number {
  return noisyConstraints(task).length > 0 && !task.longRun ? 6 : 1;
}

/** The positions in theta of the coordinates of one kind. */
export function positionsOf(task: Task, kind: Axis["kind"]): number[] {
  return task.coordinates.flatMap((axis, position) => (axis.kind === kind ? [position] : []));
}

/** The constraints that only simulation can tell, by position among all constraints. */
export function noisyConstraints({ constraintNames, exactConstraints }: Task): number[] {
  return [...constraintNames.keys()].filter((position) => !exactConstraints.some(({ index }) => index === position));
}

/** Where the continuous coordinates may go while the others are held at these values. */
export function regionOf(task: Task, held: Vector): Region {
  const axes = task.coordinates.slice(0, task.dimension);
  const scale = axes.map(({ start, min, max }) => scaleOf(start, min, max));
  return {
    lower: axes.map(({ start, min }, i) => (min > -Infinity ? min : start - FAR * scale[i]!)),
    upper: axes.map(({ start, max }, i) => (max < Infinity ? max : start + FAR * scale[i]!)),
    scale,
    sums: task.sums.filter(({ coordinates }) => coordinates[0]! < task.dimension),
    limits: task.exactConstraints.map((constraint) => (point) => constraint.at([...point, ...held])),
  };
}

/** A constraint on a mean is kept this many standard errors inside its limit, so that it holds 95 times in 100. */
export const SAFETY = 1.645;

export function workOf(parts: readonly { readonly work: number }[]): number {
  return parts.reduce((total, { work }) => total + work, 0);
}
