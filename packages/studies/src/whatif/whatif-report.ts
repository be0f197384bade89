import type { Sampler } from "@monro/estimators";
import type { Warning } from "@monro/simulation";
import { marginal, UNKNOWN } from "@monro/statistics";
import { outcomeOf } from "../measure/by-name.ts";
import { INPUTS_HELD } from "../measure/input-error.ts";
import { requirementsAt } from "../measure/requirements.ts";
import type { TracedPoint } from "./tracers.ts";
import type { WhatifPoint } from "./whatif-contract.ts";

/** Names a point's numbers as the model does. */
export function pointOf(sampler: Sampler, coordinate: number, point: TracedPoint): WhatifPoint {
  const { at, estimate, observed, feasible, doubt, effectiveSamples } = point;
  const { start, dimension } = sampler.problem;
  const estimateAt = (index: number) => (observed ? marginal(observed, index) : UNKNOWN);
  return {
    at,
    ...outcomeOf(sampler, estimateAt),
    ...(observed && requirementsAt(sampler, start.with(coordinate, at), estimateAt)),
    derivative: coordinate < dimension ? marginal(estimate, 1) : null,
    feasible,
    reliable: doubt === undefined,
    doubt: doubt ?? null,
    effectiveSamples,
  };
}

/** Why one run served every point. Equal weights everywhere show that the parameter moves no draw. */
export function whyReweighted(label: string, sampledAt: number, curve: readonly WhatifPoint[]): string {
  return new Set(curve.map(({ effectiveSamples }) => effectiveSamples)).size === 1
    ? `${label} does not change the simulation itself, so one run served every point.`
    : `${label} moves only the odds of the draws, so one run at ${sampledAt} was reweighted to every point.`;
}

export function doubtsOf(
  { problem }: Sampler,
  label: string,
  curve: readonly WhatifPoint[],
  reweighted: boolean,
  cutShort: boolean,
): Warning[] {
  const doubts: Warning[] = [];
  const unreliable = curve.filter(({ reliable }) => !reliable).length;
  if (curve.length === 0)
    doubts.push({ code: "too-short", message: "The run ended before one batch was done, so it has no curve." });
  if (unreliable > 0) {
    const remedy = reweighted
      ? `Set ${label} nearer to them, or use the method common-numbers.`
      : "Narrow the range, or raise the budget.";
    doubts.push({
      code: "unreliable-points",
      message: `${unreliable} of the ${curve.length} points are unreliable. ${remedy}`,
    });
  }
  if (cutShort)
    doubts.push({
      code: "best-at-edge",
      message: "The best reliable point is next to an unreliable one, so the true best may lie beyond it.",
    });
  if (problem.inputCovariance.length > 0) doubts.push(INPUTS_HELD);
  return doubts;
}
