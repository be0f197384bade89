import type { ByFreeParameter } from "@monro/simulation";
import { type Estimate, range } from "@monro/statistics";
import { budgetBesideHessian, measureHessian } from "./hessian/hessian.ts";
import { bySlope, partsOf } from "./measure/by-name.ts";
import { MEASURING, measureAtStart } from "./measure/measure-at-start.ts";
import { limitsOf, plannedForSlopes } from "./run/limits.ts";
import type { ErrorSources, ParameterName, RunOptions, RunSummary, Stopped } from "./run/run-contract.ts";
import { type ModelSource, withSession } from "./run/session.ts";

/** The options of `gradient`. */
export interface GradientOptions<Name extends string = string> extends RunOptions<Name> {
  /** Also estimate the second derivatives, with half of the work. */
  readonly hessian?: boolean;
}

/** The answer of `gradient`. */
export interface GradientResult<Slopes = Record<string, Estimate | Estimate[]>> extends RunSummary {
  /** The objective's derivative in each continuous free parameter, at its start. */
  readonly gradient: Slopes;
  /** The objective there. */
  readonly objective: Estimate;
  /** Terms that add up to the gradient, where the estimator has several: `pathwise`, and `boundary` or `eventOrder`. */
  readonly parts?: Readonly<Record<string, Slopes>>;
  /** The second derivatives, if asked for. An element of a vector is named like `rates[2]`. */
  readonly hessian?: Readonly<Record<string, Readonly<Record<string, Estimate>>>>;
  /** Why the run ended. */
  readonly stopped: Stopped;
  /** Where the errors come from, for a model with inputs given as `{ value, stderr }`. */
  readonly errorSources?: {
    readonly gradient: Readonly<Record<string, ErrorSources | ErrorSources[]>>;
    readonly objective: ErrorSources;
  };
}

/** How does the objective move with each free parameter, at its start? Integers are held and left out. */
export function gradient<Subject extends ModelSource>(
  model: Subject,
  options: GradientOptions<ParameterName<Subject>> = {},
): Promise<GradientResult<ByFreeParameter<Subject, Estimate>>> {
  const plan = {
    budget: plannedForSlopes(options, MEASURING),
    wants: "gradients",
    pointwise: true,
    options: ["hessian"],
  } as const;
  return withSession(model, options, plan, async ({ sampler, summary }) => {
    const limits = limitsOf(options, sampler, "gradients", MEASURING);
    const { budget } = limits;
    const own = { ...limits, budget: options.hessian ? budgetBesideHessian(sampler, budget) : budget };
    const { estimateAt, sourcesAt, parts, stopped, warnings } = await measureAtStart(sampler, "gradients", own);
    const slopes = range(sampler.slopesFrom, sampler.problem.dimension).map(estimateAt);
    const second = options.hessian ? await measureHessian(sampler, budget, slopes) : undefined;
    const result: GradientResult = {
      gradient: bySlope(sampler, estimateAt),
      objective: estimateAt(0),
      ...(Object.keys(parts).length > 0 && { parts: partsOf(sampler, parts) }),
      ...(sourcesAt && { errorSources: { gradient: bySlope(sampler, sourcesAt), objective: sourcesAt(0) } }),
      ...(second?.hessian && { hessian: second.hessian }),
      stopped: second && !second.hessian ? "interrupted" : stopped,
      ...summary([...warnings, ...(second?.warnings ?? [])]),
    };
    return result as GradientResult<ByFreeParameter<Subject, Estimate>>;
  });
}
