import type { ByFreeParameter } from "@monro/simulation";
import { type Estimate, range } from "@monro/statistics";
import type { GradientOptions, GradientResult } from "./gradient-contract.ts";
import { budgetBesideHessian, measureHessian } from "./hessian/hessian.ts";
import { gradientWithInputs } from "./inputs/gradient-with-inputs.ts";
import { bySlope, partsOf } from "./measure/by-name.ts";
import { MEASURING, measureAtStart } from "./measure/measure-at-start.ts";
import { limitsOf, plannedForSlopes } from "./run/limits.ts";
import type { ParameterName } from "./run/run-contract.ts";
import { type ModelSource, withSession } from "./run/session.ts";

/** How does the objective move with each free parameter, at its start? Integers are held and left out. */
export function gradient<Subject extends ModelSource>(
  model: Subject,
  options: GradientOptions<ParameterName<Subject>> = {},
): Promise<GradientResult<ByFreeParameter<Subject, Estimate>>> {
  if (options?.inputs)
    return gradientWithInputs(model, options) as Promise<GradientResult<ByFreeParameter<Subject, Estimate>>>;
  const plan = {
    budget: plannedForSlopes(options, MEASURING),
    wants: "gradients",
    pointwise: true,
    options: ["hessian", "inputs"],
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
      goal: sampler.problem.goal,
      stopped: second && !second.hessian ? "interrupted" : stopped,
      ...summary([...warnings, ...(second?.warnings ?? [])]),
    };
    return result as GradientResult<ByFreeParameter<Subject, Estimate>>;
  });
}
