import type { Vector } from "../../geometry/vectors.ts";
import type { Control, SamplePath, Space } from "../direct-search/sample-path.ts";
import type { Continuous, Running } from "./state.ts";

/** All that a step knows. None of it changes while the step runs. */
export interface StepContext extends Space, Omit<Running, "transcript"> {
  readonly state: Omit<Continuous, "spent" | "running" | "isEnding">;
  /** Those of Newton's intervals, once they can be believed. */
  readonly halfWidths: Vector | undefined;
  /** Whether the point is a local optimum as far as is known, and not just where Newton's method lost its way. */
  readonly isTrusted: boolean;
  /** Whether Newton's method has shown that no parabola fits. */
  readonly isKinked: boolean;
  /** Whether its slopes show that by swinging, so that the kink is at the answer and not just near it. */
  readonly swings: boolean;
  /** The standard deviation of one call's objective, as Newton's large batches have shown it; 0 before them. */
  readonly noise: number;
  /** Set for a step that compares the point with others, where it lies on a constraint. */
  readonly control: Control | undefined;
}

/** A sample path of the step's own, with about this work for each point. `offset` tells its samples apart, below 256. */
export function pathOf({ region, held, sample, costs, control }: StepContext, work: number, offset = 0): SamplePath {
  return { region, held, control, sample: sample + offset, work: Math.max(costs.values, Math.floor(work)) };
}
