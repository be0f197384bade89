import { MonroError } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import type { CompiledModel, Context, Method } from "../method.ts";
import { kindEstimated } from "./chance-form.ts";
import { describeRequest, type LawRequest, requestsOf } from "./law-requests.ts";

/** The observations beyond a level that the smallest batch should hold. Fewer would make a search's first steps cheaper, and its local fits wilder. */
const LEAST_BEYOND = 10;
/** The smallest batches that a budget must pay for: a few for a value, and enough to take some steps for a search. */
const LEAST_BATCHES = { values: 2, gradients: 12 };
/** The share above a value is unknown beforehand. It is sized like a usual service level. */
const USUAL_TAIL = 0.2;

/** The estimators that run `means` jobs alone, at few thetas, so that each has a whole empirical law. */
const FOLLOWING_LAWS = ["pathwise", "finite-difference"];

/** The share of the observations that lie beyond a level, on its nearer side. */
export function tailOf({ kind, argument }: Pick<LawRequest, "kind" | "argument">): number {
  if (kind === "shareAbove") return USUAL_TAIL;
  return (kind === "tailMean" ? 1 - argument : Math.min(argument, 1 - argument)) || USUAL_TAIL;
}

function callsFor(request: LawRequest, { memory }: Context): number {
  const { at, pooled } = request.leaf;
  const perCall = pooled ? memory.mean?.[at + 1] || request.observations || 1 : 1;
  const tail = tailOf({ ...request, kind: kindEstimated(memory, request) });
  return Math.max(1, Math.round(LEAST_BEYOND / tail / perCall));
}

/** The fewest calls from which every statistic of a law can be had. */
export function leastCallsForLaws(context: Context): number {
  return requestsOf(context.compiled).reduce((most, request) => Math.max(most, callsFor(request, context)), 1);
}

/** Where a law is read, each observation beyond the level tells about as much as a replication does of a mean. */
export function samplesInLeastBatch(compiled: CompiledModel): number {
  return requestsOf(compiled).length > 0 ? LEAST_BEYOND : 1;
}

/** Fails at once where a level is too far out for the budget. */
export function requireBudgetForLaws(context: Context, budget: number, wants: Probe["wants"]): void {
  for (const request of requestsOf(context.compiled)) {
    const least = LEAST_BATCHES[wants] * callsFor(request, context);
    if (budget >= least || request.kind === "shareAbove") continue;
    throw new MonroError(
      "input",
      `The level of ${describeRequest(request)} is too far out for a budget of ${budget}: too few observations would lie ` +
        `beyond it. Raise the budget to at least ${least}, or choose a level nearer to the middle.`,
    );
  }
}

/** Why an estimator cannot run on a model: its own reason, or that it gives slopes of means alone. */
export function obstacleTo(method: Method, context: Context): string | undefined {
  const [request] = requestsOf(context.compiled);
  if (!request || FOLLOWING_LAWS.includes(method.name)) return method.obstacle?.(context);
  return `${describeRequest(request)} is no mean, and ${method.name} gives the slopes of means alone`;
}
