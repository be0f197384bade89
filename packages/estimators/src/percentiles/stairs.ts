// The statistics of a discrete law are staircases. A search cannot follow them, and differences give their mean slope.
import type { Warning } from "@monro/simulation";
import { type SampledLaw, type Statistic, Z95 } from "@monro/statistics";
import type { Context, Memory } from "../method.ts";
import { describeRequests, type LawRequest } from "./law-requests.ts";

/** What one batch shows of a statistic, where the law is discrete. */
export interface Stair {
  /** The position of its output. */
  readonly at: number;
  /** The step to the next value, for a quantile whose level is too near the edge between the two to tell. */
  readonly doubt: number;
  /** What can bring it to a step: any parameter that makes results jump, or also one that moves them or its argument. */
  readonly steps: "with jumps" | "always" | "never";
}

export function stairOf(law: SampledLaw, { at, kind, argument, moves }: LawRequest, statistic: Statistic): Stair[] {
  if (kind === "tailMean" || !law.isDiscreteAround(kind === "quantile" ? law.quantile(argument) : argument)) return [];
  if (kind === "quantile") return [{ at, doubt: Z95 * Math.hypot(...statistic.influence), steps: "with jumps" }];
  return [{ at, doubt: 0, steps: moves || statistic.slopes.some(({ value }) => value !== 0) ? "always" : "never" }];
}

function stairsIn(memory: Memory): readonly number[] {
  return (memory.stairs as readonly number[] | undefined) ?? [];
}

/** Learns from a gradient. Differences are what is taken where results jump. */
export function learnStairs({ memory }: Context, stairs: readonly Stair[], isDifference: boolean): Memory {
  const met = stairs.filter(({ steps }) => steps === "always" || (isDifference && steps === "with jumps"));
  return met.length > 0 ? { stairs: [...new Set([...stairsIn(memory), ...met.map(({ at }) => at)])] } : {};
}

export function stairWarnings({ compiled, memory }: Context): Warning[] {
  if (stairsIn(memory).length === 0) return [];
  const message =
    `${describeRequests(compiled, stairsIn(memory))} moves in steps, since its result takes separate values. A slope of it ` +
    "is an average over those, and an optimum and its intervals may be wrong. A limit on such a result is best a " +
    "fixed number, or a parameter with `integer: true`. `tailMean` has no steps.";
  return [{ code: "stepped-statistic", message }];
}
