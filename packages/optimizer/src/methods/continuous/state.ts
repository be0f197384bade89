import type { Setting } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import type { Kink } from "../direct-search/find-kink.ts";
import type { Series } from "../direct-search/paired-batches.ts";
import { type Pin, pinAt } from "../direct-search/pins.ts";
import type { Transcript } from "../direct-search/procedure.ts";
import type { Trial } from "../direct-search/sample-path.ts";
import type { LocalSearch } from "../newton/newton.ts";

/** The searches on values that take turns with Newton's method. */
export type StepName = "look" | "inspect" | "survey" | "descend" | "classify" | "bracket" | "replicate" | "select";

/** A step with all that it was given when it began, from which its procedure can be opened again. */
export interface Running {
  readonly name: StepName;
  /** About how much it may spend. */
  readonly work: number;
  readonly sample: number;
  /** The search's work before it. */
  readonly spent: number;
  readonly costs: Setting["costs"];
  readonly hasSteps: boolean;
  readonly point: Vector;
  readonly incumbent: Vector;
  readonly transcript: Transcript;
  /** Without noise, the best point so far. It is the answer if the budget ends before the step does. */
  readonly best?: Trial;
}

/** What values have shown of the problem around the answer. */
export interface Terrain {
  readonly pins: readonly Pin[];
  /**
   * What the pins rest on. Those of a `new` point hold every coordinate until it is known which lie on kinks. The others
   * are each `bracketed` along its own axis, or `replicated` together.
   */
  readonly pinning: "new" | "bracketed" | "replicated";
  /** Other local optima that have not been ruled out. */
  readonly rivals: readonly Vector[];
  /** Whether there are kinks, steps or several optima. */
  readonly isRough: boolean;
  /** Whether the model has shown no noise, so that one call tells its value. */
  readonly isExact: boolean;
  /** Kinks near the answer of Newton's method, where the optimum may well lie. */
  readonly suspects: readonly Kink[];
  /** For each coordinate, how far apart slight kinks have been seen to lie along it, or 0. */
  readonly spacings?: Vector;
  /** What the answer and its rivals have shown in selection so far, with this much work in each batch. */
  readonly tally: { readonly field: readonly Vector[]; readonly all: readonly Series[]; readonly work: number } | null;
  /** The last point that values chose, from which Newton's method went on, until values confirm where it went. */
  readonly anchor: Vector | null;
  /** How often a kink has been seen where Newton's method was at work. */
  readonly kinks: number;
  /** Whether its slopes have swung to and fro across one. */
  readonly hasSwung?: boolean;
  /** How many searches elsewhere in a row have found nothing better. */
  readonly fruitless: number;
  /** How many points have been explored. */
  readonly explored: number;
}

/** The search for the best real parameters from one start. */
export interface Continuous extends Terrain {
  /** Newton's method, on the coordinates that are not pinned. */
  readonly local: LocalSearch;
  readonly spent: number;
  /** The work at which each step last ended. */
  readonly ended: Readonly<Partial<Record<StepName, number>>>;
  readonly running: Running | null;
  /** Whether a step has been sized to the end of the budget. */
  readonly isEnding: boolean;
}

export function continuousFrom(local: LocalSearch): Continuous {
  const terrain = {
    pins: [],
    rivals: [],
    isRough: false,
    isExact: false,
    suspects: [],
    tally: null,
    anchor: null,
    kinks: 0,
    fruitless: 0,
    explored: 0,
  };
  return { ...terrain, pinning: "bracketed", local, spent: local.spent, ended: {}, running: null, isEnding: false };
}

export function isRoughIn({ isRough, isExact }: Terrain, { hasSteps }: Setting): boolean {
  return isRough || isExact || hasSteps;
}

/** What a step has found. With a `point`, Newton's method starts anew from there. */
export type Change = Partial<Terrain> & { readonly point?: Vector };

/** A move to a point that is yet to be classified. */
export function newPoint(point: Vector): Change {
  return { point, pins: point.map((_, i) => pinAt(point, i)), pinning: "new" };
}
