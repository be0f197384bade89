import { type GradientOptions, gradient } from "monro";
import { groupReplacement, mm1, priorityQueue, tandem } from "monro/models";
import { secondsOf } from "../support/timing.ts";
import type { Answer } from "./peer.ts";

/** A model that monro and the peers all run. Times are given for each of the `units` in a step. */
export interface Case {
  readonly title: string;
  readonly model: object;
  readonly set: NonNullable<GradientOptions["set"]>;
  readonly units: number;
}

function tandemOf(stations: number): Case {
  const rates = { start: new Array<number>(stations).fill(2), min: 1.1, max: 5, sum: 2 * stations };
  return { title: `${stations} in tandem`, model: tandem, set: { rates }, units: stations };
}

export const cases = {
  mm1: { title: "M/M/1", model: mm1, set: { service: 0.5, price: 0 }, units: 1 },
  tandem8: tandemOf(8),
  tandem64: tandemOf(64),
  group: { title: "Group of 5", model: groupReplacement, set: {}, units: 5 },
  priority: { title: "Priority queue", model: priorityQueue, set: { service: 0.5, price: 0 }, units: 1 },
} satisfies Record<string, Case>;

/** A whole call of `gradient` on one thread: reading the model, compiling it, the pilot and the error bars included. */
export async function runMonro({ model, set }: Case, budget: number, estimator = "pathwise"): Promise<Answer> {
  let answer = { mean: NaN, slope: NaN };
  const seconds = await secondsOf(async () => {
    const result = await gradient(model, { estimator, set, budget, threads: 1 });
    answer = { mean: result.objective.value, slope: Object.values(result.gradient).flat()[0]!.value };
  }, "cpu");
  return { seconds, ...answer };
}
