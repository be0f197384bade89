import type { SearchMethod } from "../driver/search-method.ts";
import { positionsOf, type Task } from "../driver/task.ts";
import { classicalMethod } from "./classical/classical.ts";
import { continuousMethod } from "./continuous/continuous.ts";
import { firstOrderMethod } from "./first-order/first-order.ts";
import { retrospectiveMethod } from "./retrospective/retrospective.ts";

/** Every search method with the tasks that it serves. The first that serves a task takes it. */
const METHODS: readonly (readonly [SearchMethod, (task: Task) => boolean])[] = [
  [classicalMethod, ({ gain }) => gain !== undefined],
  [retrospectiveMethod({ methodFor, methodNamed }), (task) => positionsOf(task, "integer").length > 0],
  [firstOrderMethod, ({ policy }) => policy !== undefined],
  [continuousMethod, () => true],
];

export function methodFor(task: Task): SearchMethod {
  return METHODS.find(([, serves]) => serves(task))![0];
}

export function methodNamed(name: string): SearchMethod {
  return METHODS.find(([method]) => method.name === name)![0];
}
