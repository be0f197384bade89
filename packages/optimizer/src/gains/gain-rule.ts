import { MonroError } from "@monro/simulation";
import type { Region } from "../geometry/region.ts";
import type { Metric, Vector } from "../geometry/vectors.ts";

/** Where the recursion stands. All parameters lie end to end in `theta`, in the order of the start. */
export interface Position {
  /** The number of the iterate that is being made, from 1. */
  readonly n: number;
  /** The iterate before it. */
  readonly theta: Vector;
  /** Where the iterates may go. */
  readonly region: Region;
}

/** What a gain rule makes of one gradient. */
export interface GainUpdate<State> {
  /** To be subtracted from theta. */
  readonly step: Vector;
  /** The rule's state for the next gradient. */
  readonly state: State;
  /** The map from gradient to step, unless it is a plain multiple. Projection in another would move the limit point. */
  readonly metric?: Metric | undefined;
}

/** Turns gradients into steps: a pure pair of functions over a state of plain data. */
export interface GainRule<State = unknown> {
  /** The state before the first gradient. */
  init(position: Position): State;
  /** The gradient is that of the function to minimise. */
  update(state: State, gradient: Vector, position: Position): GainUpdate<State>;
}

export function requirePositive(owner: string, name: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) {
    throw new MonroError("input", `${owner}: ${name} must be a positive, finite number, but is ${String(value)}.`);
  }
}
