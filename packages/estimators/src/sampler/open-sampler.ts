import { MonroError, type Overrides, openProblem, type Problem } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import { chooseEstimator } from "../choice/auto.ts";
import { type Choice, namedChoice } from "../choice/named.ts";
import { leastBudget, pilotSize } from "../choice/pilot-size.ts";
import { vetDiscontinuities } from "../choice/vetting.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { Interrupted, type Json } from "../job.ts";
import type { Method } from "../method.ts";
import { methods } from "../methods.ts";
import { lookForAtoms } from "../percentiles/atoms-look.ts";
import { obstacleTo, requireBudgetForLaws } from "../percentiles/support.ts";
import { lookForRareBranches } from "../rare/rare-look.ts";
import { importanceSamplingMethod } from "../reweighting/importance-sampling.ts";
import { perform, type Steps } from "../steps.ts";
import { EstimationContext, type EstimationRequest } from "./estimation-context.ts";
import { type Findings, ModelSampler, type SavedSampler } from "./model-sampler.ts";
import type { Sampler } from "./sampler-contract.ts";
import { upgradedSampler } from "./saved-format.ts";

export interface SamplerRequest extends EstimationRequest, Overrides {
  readonly seed: number;
  readonly generator?: string | undefined;
  readonly engine?: "compiled" | "replay" | undefined;
  readonly estimator?: string | undefined;
  readonly estimatorOptions?: Readonly<Record<string, unknown>> | undefined;
  /** The most that the whole run may spend. It sizes the pilot. */
  readonly budget: number;
  readonly wants: Probe["wants"];
  /** The derivative at one point is wanted, and not a direction for a search. They differ where there are stairs. */
  readonly pointwise?: boolean | undefined;
  /** A search is to keep the constraints, so one on a quantile may give way to the chance that says the same. */
  readonly keepsConstraints?: boolean | undefined;
  /** What `save` gave, to go on from. */
  readonly saved?: Json | undefined;
}

const NO_GRADIENT: Choice = {
  method: { ...finiteDifferenceMethod, name: "none" },
  options: {},
  reason: "Only values are needed, and no derivative.",
};

const NOTHING_FOUND: Findings = { automatic: false, searching: false, discontinuities: [], warnings: [] };

function requireBudget(problem: Problem, { budget, wants }: SamplerRequest): void {
  const least = leastBudget(problem, wants);
  if (budget >= least) return;
  throw new MonroError(
    "input",
    `A budget of ${budget} is too small to use: this question about this model needs at least ${least}.`,
  );
}

/** Checks a request, then calls the model once and compiles it. */
export function* openEstimation(request: SamplerRequest): Steps<EstimationContext> {
  const { model, seed, generator, set, fix, engine = "compiled" } = request;
  namedIn(request);
  const problem = openProblem(model, { set, fix });
  requireBudget(problem, request);
  return yield* EstimationContext.open(request, problem, { seed, generator, set, fix, engine });
}

function restore(request: SamplerRequest, { estimation, estimator, options, reason, findings }: SavedSampler): Sampler {
  const method = methods.find(({ name }) => name === estimator) ?? NO_GRADIENT.method;
  return new ModelSampler(new EstimationContext(request, estimation), { method, options, reason }, findings);
}

function namedIn({ estimator, estimatorOptions }: SamplerRequest): Choice | undefined {
  return namedChoice(methods, estimator, estimatorOptions);
}

/** Runs the pilot, to choose the estimator or to vet the one that was named. */
export function* samplerAfterPilot(estimation: EstimationContext, request: SamplerRequest): Steps<ModelSampler> {
  const { budget, wants, pointwise, stream } = request;
  const named = namedIn(request);
  requireBudgetForLaws(estimation.context(), budget, wants);
  const { problem } = estimation.compiled;
  const size = pilotSize(problem, budget);
  const findings = { ...NOTHING_FOUND, automatic: !named && problem.dimension > 0, searching: !pointwise };
  try {
    if (request.keepsConstraints) yield* estimation.orOnReplay(() => lookForAtoms(estimation));
    // Importance sampling is the user's own way to a rare event.
    if (!stream && named?.method !== importanceSamplingMethod)
      yield* lookForRareBranches(estimation, [request.start ?? problem.start]);
    if (wants === "values")
      return new ModelSampler(estimation, named?.method.givesValues ? named : NO_GRADIENT, NOTHING_FOUND);
    const choice = yield* estimation.orOnReplay(function* () {
      if (problem.dimension === 0) return NO_GRADIENT;
      if (named && !stream) yield* vetDiscontinuities(estimation, named, size);
      return named ?? (yield* chooseEstimator(estimation, size, findings.searching));
    });
    if (!stream) yield* estimation.requireRepeatable(size.repeat);
    return new ModelSampler(estimation, choice, findings);
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    const unchosen = { ...NO_GRADIENT, reason: "The run was interrupted before an estimator was chosen." };
    return Object.assign(new ModelSampler(estimation, unchosen, NOTHING_FOUND), { save: () => null });
  }
}

/** Makes a model ready to answer probes. */
export async function openSampler(request: SamplerRequest): Promise<Sampler> {
  if (request.saved) return restore(request, upgradedSampler(request.saved));
  return perform(samplerAfterPilot(await perform(openEstimation(request)), request));
}

/** One estimator of a comparison. */
export interface Contender {
  readonly method: Method;
  /** It shares the account of work, and all lessons, with the others. */
  readonly sampler: Sampler;
  /** Why it cannot run on this model. */
  obstacle(): string | undefined;
}

/** Makes a model ready for every estimator. `chosen` is the one that the request would get. */
export async function openComparison(request: SamplerRequest): Promise<{ chosen: Sampler; contenders: Contender[] }> {
  const named = namedIn(request);
  const estimation = await perform(openEstimation(request));
  const chosen = await perform(samplerAfterPilot(estimation, request));
  const contenders = methods.map((method): Contender => {
    const options = method === named?.method ? named.options : {};
    const sampler = new ModelSampler(estimation, { method, options, reason: "" }, NOTHING_FOUND);
    return { method, sampler, obstacle: () => obstacleTo(method, estimation.context(options)) };
  });
  return { chosen, contenders };
}
