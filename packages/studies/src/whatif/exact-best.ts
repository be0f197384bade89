import type { Problem, Warning } from "@monro/simulation";
import { type Estimate, spanning } from "@monro/statistics";
import type { Stopped } from "../run/run-contract.ts";
import type { ModelSource } from "../run/session.ts";
import type { Best, PointOfCurve } from "./best-point.ts";
import { looksSmooth } from "./smoothness.ts";
import { tuneWithin } from "./tune-within.ts";
import type { WhatifOptions } from "./whatif-contract.ts";

/** The share of the budget that is kept for a search, and the least work with which one is of use. */
const SEARCH_SHARE = 1 / 4;
const LEAST_SEARCH = { replications: 2000, chain: 1e5 };

/** What the curve must leave for a search along a coordinate; 0 where none can be made. */
export function workForSearch(problem: Problem, coordinate: number, budget: number): number {
  // `tune` cannot hold some elements of a vector while it moves another.
  if (coordinate >= problem.dimension || problem.dimension > 1) return 0;
  const work = Math.floor(SEARCH_SHARE * budget);
  return work >= LEAST_SEARCH[problem.longRun ? "chain" : "replications"] ? work : 0;
}

/** The reliable points in a row around the best. */
function stretchAround(points: readonly PointOfCurve[], { position }: Best): PointOfCurve[] {
  const from = points.findLastIndex(({ doubt }, index) => index < position && doubt) + 1;
  const end = points.findIndex(({ doubt }, index) => index > position && doubt);
  return points.slice(from, end < 0 ? undefined : end);
}

/** An objective that is the same everywhere, as along a limit that it does not read, leaves nothing to search for. */
function isFlat(stretch: readonly PointOfCurve[]): boolean {
  return new Set(stretch.map(({ estimate }) => estimate.value[0])).size === 1;
}

/** Whether the best point may lie at a kink, a step or a limit between two points, where no derivative is 0. */
export function isRough(points: readonly PointOfCurve[], best: Best): boolean {
  const stretch = stretchAround(points, best);
  if (stretch[0]!.estimate.value.length === 1 || isFlat(stretch)) return false;
  const neighbours = stretch.filter((point) => Math.abs(points.indexOf(point) - best.position) === 1);
  return neighbours.some(({ feasible }) => !feasible) || !looksSmooth(stretch);
}

/** Whether the best point lies between two reliable ones. */
export function isInside(points: readonly PointOfCurve[], best: Best): boolean {
  const stretch = stretchAround(points, best);
  return !isFlat(stretch) && stretch[0]!.at < best.at.value && best.at.value < stretch.at(-1)!.at;
}

/** Without a search, a rough curve's best is the best of its points, and the true one may lie up to a neighbour. */
export function withinNeighbours(points: readonly PointOfCurve[], best: Best): Best {
  const { position } = best;
  const { at, estimate } = points[position]!;
  const [low, high] = [points[position - 1]?.at ?? at, points[position + 1]?.at ?? at];
  const reach = Math.abs(estimate.value[1]!) * Math.max(at - low, high - at);
  const [least, most] = best.objective.interval;
  return {
    ...best,
    at: spanning(at, Math.min(low, best.at.interval[0]), Math.max(high, best.at.interval[1])),
    objective: spanning(estimate.value[0]!, least - reach, most + reach),
  };
}

export interface Search {
  readonly best: Best;
  readonly work: number;
  readonly stopped: Stopped;
  readonly warnings: readonly Warning[];
}

/** Lets `tune` find the best value within the reliable points, starting from the best of them. */
export async function searchForBest(
  model: ModelSource,
  problem: Problem,
  options: WhatifOptions,
  { points, best, before }: { points: readonly PointOfCurve[]; best: Best; before: number },
): Promise<Search> {
  const stretch = stretchAround(points, best);
  const [{ parameter, element }, ...inputs] = problem.coordinates as [
    Problem["coordinates"][0],
    ...Problem["coordinates"],
  ];
  const { at } = points[best.position]!;
  const bounded = { start: element === undefined ? at : [at], min: stretch[0]!.at, max: stretch.at(-1)!.at };
  const others = Object.entries(options.set ?? {}).filter(([name]) => name !== parameter);
  const held = {
    ...options,
    set: { ...Object.fromEntries(others), [parameter]: bounded },
    fix: { ...options.fix, ...Object.fromEntries(inputs.map(({ label, start }) => [label, start])) },
  };
  const budget = options.budget && options.budget - before;
  const { optimum, objective, work, stopped, warnings } = await tuneWithin(model, held, {
    budget,
    precision: options.precision,
    before,
    searchesLeft: 1,
  });
  const found = [optimum[parameter]].flat()[0] as Estimate;
  if (!Number.isFinite(found.stderr + objective.stderr))
    return { best: isRough(points, best) ? withinNeighbours(points, best) : best, work, stopped, warnings: [] };
  const told = warnings.map(({ code, message }) => ({ code, message: `In the search for the best point: ${message}` }));
  return { best: { ...best, at: found, objective }, work, stopped, warnings: told };
}
