import type { ByConstraint, ByOutput } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { outcomeOf, type Values, valuesOf } from "./measure/by-name.ts";
import { MEASURING, measureAtStart } from "./measure/measure-at-start.ts";
import { budgetBeside, measurePooledLaws, type PooledLaws } from "./measure/pooled-laws.ts";
import { type Requirements, requirementsAt } from "./measure/requirements.ts";
import { limitsOf, plannedBudget } from "./run/limits.ts";
import type { ErrorSources, ParameterName, RunOptions, RunSummary, Stopped } from "./run/run-contract.ts";
import { type ModelSource, withSession } from "./run/session.ts";

/** The answer of `evaluate`. */
export interface EvaluateResult<Mean = Estimate | Record<string, Estimate>, Limits = Readonly<Record<string, Estimate>>>
  extends RunSummary,
    PooledLaws,
    Requirements {
  /** The values of the free parameters that were simulated. */
  readonly values?: Values;
  /** The objective at the model's settings. */
  readonly objective: Estimate;
  /** Each constraint's value, which is at most 0 where it is met. */
  readonly constraints: Limits;
  /** The expected outputs, in the shape that the model returns. */
  readonly mean: Mean;
  /** Why the run ended. */
  readonly stopped: Stopped;
  /** Where the objective's error comes from, for a model with inputs given as `{ value, stderr }`. */
  readonly errorSources?: { readonly objective: ErrorSources };
}

/** The share of the work for the percentiles of pooled results. It widens the other intervals by 15%. */
const POOLED_SHARE = 1 / 4;

/** What happens at these settings? Estimates the objective, constraints and outputs, with free parameters at their start. */
export function evaluate<Subject extends ModelSource>(
  model: Subject,
  options: RunOptions<ParameterName<Subject>> = {},
): Promise<EvaluateResult<ByOutput<Subject, Estimate>, ByConstraint<Subject, Estimate>>> {
  const plan = { budget: plannedBudget(options, MEASURING), wants: "values", options: [] } as const;
  return withSession(model, options, plan, async ({ sampler, summary }) => {
    const limits = limitsOf(options, sampler, "values", MEASURING);
    const budget = budgetBeside(sampler, POOLED_SHARE, limits.budget);
    const { estimateAt, sourcesAt, stopped, warnings } = await measureAtStart(sampler, "values", {
      ...limits,
      budget,
    });
    const result: EvaluateResult = {
      values: valuesOf(sampler.problem, sampler.problem.start),
      ...outcomeOf(sampler, estimateAt),
      ...requirementsAt(sampler, sampler.problem.start, estimateAt),
      ...(sourcesAt && { errorSources: { objective: sourcesAt(0) } }),
      ...(await measurePooledLaws(sampler, sampler.problem.start, POOLED_SHARE, limits.budget)),
      stopped,
      ...summary(warnings),
    };
    return result as EvaluateResult<ByOutput<Subject, Estimate>, ByConstraint<Subject, Estimate>>;
  });
}
