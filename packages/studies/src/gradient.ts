import type { Sampler } from "@monro/estimators";
import { type ByFreeParameter, MonroError, type Problem } from "@monro/simulation";
import { addPaired, type Estimate, type JointEstimate, marginal } from "@monro/statistics";
import { budgetBesideHessian, measureHessian } from "./hessian/hessian.ts";
import { MEASURING, measureAtStart } from "./measure/measure-at-start.ts";
import { limitsOf, plannedBudget } from "./run/limits.ts";
import type { ParameterName, RunOptions, RunSummary, Stopped } from "./run/run-contract.ts";
import { type ModelSource, withSession } from "./run/session.ts";
import type { ErrorSources } from "./tune/tune-result.ts";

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

/** One item for each derivative of the objective, from its position in an observation. */
export function bySlope<Item>(sampler: Sampler, itemAt: (index: number) => Item): Record<string, Item | Item[]> {
  const { problem, constraintNames, bench } = sampler;
  const from = 1 + constraintNames.length + bench.width;
  return problem.byParameter(Array.from({ length: problem.dimension }, (_, coordinate) => itemAt(from + coordinate)));
}

/** Fails, before any run, for a model with nothing to differentiate. */
export function requireSlopes({ dimension, coordinates }: Problem): void {
  if (dimension > 0) return;
  const held = coordinates.some(({ kind }) => kind === "integer") ? "Integers have no derivative. " : "";
  const remedy = "Write one as { start, min, max }, or use `evaluate`.";
  throw new MonroError("input", `The model has no continuous free parameter. ${held}${remedy}`);
}

/** The objective's gradient from each part. What the objective does with theta directly counts as part of the first. */
export function partsOf(
  sampler: Sampler,
  parts: Readonly<Record<string, JointEstimate>>,
): NonNullable<GradientResult["parts"]> {
  const theta = sampler.problem.coordinates.map(({ start }) => start);
  const { width } = sampler.bench;
  const [first] = Object.values(parts);
  // The chain rule weighs every part by the first one's means, so their error is each part's too.
  const ofMeans = first?.errors.map((error) => error.map((size, index) => (index < width ? size : 0))) ?? [];
  const entries = Object.entries(parts).map(([name, part]) => {
    const at = (slope: (index: number) => number, errors: JointEstimate["errors"]): JointEstimate => {
      const value = part.value.map((_, index) => (index < width ? first!.value[index]! : slope(index)));
      return sampler.applyObjective(theta, { ...part, value, errors });
    };
    const whole = at((index) => part.value[index]!, part === first ? part.errors : [...ofMeans, ...part.errors]);
    const own = part === first ? whole : addPaired([whole, at(() => 0, ofMeans)], [1, -1]);
    return [name, bySlope(sampler, (index) => marginal(own, index))];
  });
  return Object.fromEntries(entries);
}

/** How does the objective move with each free parameter, at its start? Integers are held and left out. */
export function gradient<Subject extends ModelSource>(
  model: Subject,
  options: GradientOptions<ParameterName<Subject>> = {},
): Promise<GradientResult<ByFreeParameter<Subject, Estimate>>> {
  const planned = (problem: Problem): number => {
    requireSlopes(problem);
    return plannedBudget(options, MEASURING)(problem);
  };
  const plan = { budget: planned, wants: "gradients", pointwise: true, options: ["hessian"] } as const;
  return withSession(model, options, plan, async ({ sampler, summary }) => {
    const limits = limitsOf(options, sampler, "gradients", MEASURING);
    const { budget } = limits;
    const own = { ...limits, budget: options.hessian ? budgetBesideHessian(sampler, budget) : budget };
    const { estimateAt, sourcesAt, parts, stopped, warnings } = await measureAtStart(sampler, "gradients", own);
    const second = options.hessian ? await measureHessian(sampler, budget) : undefined;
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
