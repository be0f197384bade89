import type { Estimate } from "@monro/statistics";
import { type Labelled, objectiveOf, type Term, termOf } from "./term.ts";

/** How the objective's derivative in one parameter is shown. */
export interface Slope {
  /** A change in the objective. */
  readonly term: Term;
  /** Such as ` (per min)`, or nothing where the parameter has no unit. */
  readonly per: string;
  /** The change for one shown unit of the parameter, which for a share is a point. */
  scaled(derivative: Estimate): Estimate;
}

export function slopeOf(words: Labelled, name: string): Slope {
  const parameter = termOf(words, name);
  const step = 1 / parameter.scaled(1);
  return {
    term: objectiveOf(words).change(),
    per: parameter.unit && ` (per ${parameter.unit === "%" ? "point" : parameter.unit})`,
    scaled: ({ value, stderr, interval: [low, high] }) => ({
      value: step * value,
      stderr: step * stderr,
      interval: [step * low, step * high],
    }),
  };
}
