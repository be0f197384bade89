import { estimateOf, isWithinPrecision, Z95 } from "@monro/statistics";
import { scaleOf } from "../geometry/region.ts";
import { type Figure, halfWidthOf } from "./figure.ts";
import type { Answer } from "./search-method.ts";
import { type Setting, sampleWork } from "./task.ts";

/** When a run is to end. */
export interface Limits {
  readonly budget: number;
  /** Takes its place once the problem has proved costly, where the user gave none. */
  readonly costlyBudget?: number | undefined;
  readonly precision?: number | undefined;
  /** The gradient samples, or steps of a chain, that an answer must rest on before its precision is believed. */
  readonly leastSamples: number;
}

export function budgetOf({ budget, costlyBudget }: Limits, isCostly: boolean | undefined): number {
  return isCostly ? (costlyBudget ?? budget) : budget;
}

/** An optimum within five half-widths of 0 is near 0. Its own digits would cost much, and matter little beside its scale. */
const NEAR_ZERO = 5 * Z95;

/**
 * Whether all intervals are narrow enough, apart from the inputs' errors and the kinks' spacing, which no work can shrink.
 * `objectiveScale` is the objective's size at the start.
 */
export function isPrecise(
  answer: Answer,
  { precision, leastSamples }: Limits,
  objectiveScale: number,
  setting: Setting,
): boolean {
  if (!(precision && answer.steady && answer.isDecided && answer.quantities)) return false;
  if (setting.hasHeavyTail || answer.work < leastSamples * sampleWork(setting)) return false;
  const isWithin = ({ value, stderr, freedom, bias, spacing = 0 }: Figure, scale: number) =>
    isWithinPrecision(estimateOf(value, stderr, freedom, bias - spacing), precision, { scale, nearZero: NEAR_ZERO });
  const objective = answer.quantities[0]!;
  const spread = objective.stderr * Math.sqrt(answer.work / sampleWork(setting));
  const pointIsPrecise = answer.point.every((figure, i) => {
    const { start, min, max, choices } = setting.task.coordinates[i]!;
    if (answer.standings[i] === "tied") return true;
    // An effect that has never shown may only be rare, so it takes much more work to give up on it.
    if (answer.standings[i] === "silent") return answer.work >= 20 * leastSamples * sampleWork(setting);
    return choices ? halfWidthOf(figure) === 0 : isWithin(figure, scaleOf(start, min, max));
  });
  return pointIsPrecise && isWithin(objective, Math.max(objectiveScale, spread));
}
