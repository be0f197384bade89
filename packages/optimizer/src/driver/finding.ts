import type { Vector } from "../geometry/vectors.ts";
import { type Figure, unknownFigure } from "./figure.ts";

/** What a coordinate's error can be said to be. An integer is `tied` where all its contenders do exactly as well. */
export type Standing = "free" | "at-min" | "at-max" | "flat" | "silent" | "tied";

export function isOnBound(standing: Standing): boolean {
  return standing === "at-min" || standing === "at-max";
}

/** The best guess at the continuous optimum, for one value of the integers. */
export interface Finding {
  readonly point: readonly Figure[];
  readonly standings: readonly Standing[];
  /** The objective, the constraints and the outputs' means there; `null` until they have been measured there. */
  readonly quantities: readonly Figure[] | null;
  /** One for each constraint; 0 unless it holds the answer back. */
  readonly multipliers: Vector;
  /** The expected excess of the objective over the least, from the error of the point. */
  readonly regret: number;
  /** The work that the figures rest on. */
  readonly work: number;
  /** Whether the search has arrived, so that the intervals can be believed. */
  readonly steady: boolean;
  /** Whether the chains there were still drifting at their end. */
  readonly drifting: boolean;
}

/** A finding that is no more than a place. */
export function roughFinding(point: Vector, figures: readonly Figure[] = point.map(unknownFigure)): Finding {
  const standings = point.map((): Standing => "free");
  return {
    point: figures,
    standings,
    quantities: null,
    multipliers: [],
    regret: 0,
    work: 0,
    steady: false,
    drifting: false,
  };
}

export function placeOf({ point }: Finding): Vector {
  return point.map(({ value }) => value);
}
