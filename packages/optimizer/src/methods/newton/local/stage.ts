import type { JointEstimate } from "@monro/statistics";
import type { Vector } from "../../../geometry/vectors.ts";

/** Two gradients taken with common numbers at nearby points. */
export interface Secant {
  /** From the one point to the other. */
  readonly move: Vector;
  /** The difference between the two observations' values. */
  readonly change: Vector;
  /** The objective's slopes at the two points together, less twice those at the centre. 0 where the pair is lopsided. */
  readonly bulge: Vector;
  /** Those of the change in the objective's slopes, where the two points' errors are `unpaired`; otherwise 0. */
  readonly variances: Vector;
  readonly work: number;
}

/** The derivative of an observation's values with respect to one input. */
export interface InputEffect {
  readonly input: number;
  readonly slopes: Vector;
  readonly work: number;
}

/** One large batch at a fixed point, with the smaller ones around it. */
export interface Stage {
  readonly point: Vector;
  readonly estimate: JointEstimate;
  readonly quantities: number;
  /** The work behind `estimate`. */
  readonly work: number;
  readonly settled: boolean;
  readonly secants: readonly Secant[];
  readonly inputEffects: readonly InputEffect[];
}
