import type { SearchMethod } from "../../driver/search-method.ts";
import { type Axis, FAR, noisyConstraints, positionsOf, type Setting, type Task } from "../../driver/task.ts";
import { scaleOf } from "../../geometry/region.ts";
import { clamp, type Vector } from "../../geometry/vectors.ts";

/** All search methods, for the inner searches. They are passed in, since this one is among them. */
export interface Methods {
  methodFor(task: Task): SearchMethod;
  methodNamed(name: string): SearchMethod;
}

/** The coordinates that one level of the search moves, and the search that it leaves the others to. */
export interface Ground extends Setting {
  /** Their positions in theta: the choices if there are any, and otherwise the whole numbers. */
  readonly free: readonly number[];
  readonly movesChoices: boolean;
  /** The task with those held. */
  readonly inner: Setting;
  readonly methods: Methods;
  /** The number of coordinates that the inner search moves. Without any, it only measures. */
  readonly innerCount: number;
  /** The positions of the constraints on means, among all constraints. */
  readonly noisy: readonly number[];
  /** The work of one sample: a replication, or a stretch of a chain. */
  readonly unit: number;
}

/** A chain's sample is so many of its least probes: shorter ones are too often taken to be drifting. */
const CHAIN_SAMPLE = 2;

export function groundOf(setting: Setting, methods: Methods): Ground {
  const { task, costs } = setting;
  const integers = positionsOf(task, "integer");
  const choices = integers.filter((position) => task.coordinates[position]!.choices);
  const free = choices.length > 0 ? choices : integers;
  const held = new Set(free);
  const coordinates = task.coordinates.map(
    (axis, position): Axis => (held.has(position) ? { ...axis, kind: "held" } : axis),
  );
  return {
    ...setting,
    free,
    movesChoices: choices.length > 0,
    inner: { ...setting, task: { ...task, coordinates } },
    methods,
    innerCount: task.dimension + integers.length - free.length,
    noisy: noisyConstraints(task),
    unit: costs.values * (task.longRun ? CHAIN_SAMPLE : 1),
  };
}

/** Names a point by the coordinates that this level moves. */
export function keyOf({ free }: Ground, theta: Vector): string {
  return String(free.map((position) => theta[position]));
}

export function scaleAt({ task }: Ground, position: number): number {
  const { start, min, max } = task.coordinates[position]!;
  return scaleOf(start, min, max);
}

/** The nearest whole value within the bounds. */
export function within(ground: Ground, position: number, value: number): number {
  const { min, max } = ground.task.coordinates[position]!;
  const far = Math.min(FAR * scaleAt(ground, position), Number.MAX_SAFE_INTEGER);
  // Adding 0 turns −0 into 0, which is what a checkpoint would give back.
  return clamp(Math.round(clamp(value, -far, far)), min, max) + 0;
}

/** Whether anything but their bounds ties the free coordinates together. */
export function isConstrained({ task }: Ground): boolean {
  return task.constraintNames.length + task.sums.length > 0;
}
