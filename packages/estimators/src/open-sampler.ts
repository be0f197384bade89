import { MonroError, type Overrides, openProblem, type Problem } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import { chooseEstimator } from "./choice/auto.ts";
import { type Choice, namedChoice } from "./choice/named.ts";
import { leastBudget, pilotSize } from "./choice/pilot-size.ts";
import { finiteDifferenceMethod } from "./differences/finite-difference.ts";
import { Interrupted, type Json } from "./job.ts";
import { Lab, type LabRequest } from "./lab.ts";
import { methods } from "./methods.ts";
import { type Findings, ModelSampler, type SavedSampler } from "./sampler.ts";
import type { Sampler } from "./sampler-contract.ts";

export interface SamplerRequest extends LabRequest, Overrides {
  readonly seed: number;
  readonly generator?: string | undefined;
  readonly engine?: "compiled" | "replay" | undefined;
  readonly estimator?: string | undefined;
  readonly estimatorOptions?: Readonly<Record<string, unknown>> | undefined;
  /** The most that the whole run may spend. It sizes the pilot. */
  readonly budget: number;
  readonly wants: Probe["wants"];
  /** What `save` gave, to go on from. */
  readonly saved?: Json | undefined;
}

const NO_GRADIENT: Choice = {
  method: { ...finiteDifferenceMethod, name: "none" },
  options: {},
  reason: "Only values are needed, and no derivative.",
};

function requireBudget(problem: Problem, { budget, wants }: SamplerRequest): void {
  const least = leastBudget(problem, wants);
  if (budget >= least) return;
  throw new MonroError(
    "input",
    `A budget of ${budget} is too small to use: this question about this model needs at least ${least}.`,
  );
}

/** Checks a request, then calls the model once and compiles it. */
export async function openLab(request: SamplerRequest): Promise<Lab> {
  const { model, seed, generator, set, fix, engine = "compiled" } = request;
  const problem = openProblem(model, { set, fix });
  requireBudget(problem, request);
  return Lab.open(request, problem, { seed, generator, set, fix, engine });
}

function restore(request: SamplerRequest, { lab, estimator, options, reason, findings }: SavedSampler): Sampler {
  const method = methods.find(({ name }) => name === estimator) ?? NO_GRADIENT.method;
  return new ModelSampler(new Lab(request, lab), { method, options, reason }, findings);
}

/** Makes a model ready to answer probes. For gradients it runs a short pilot, to choose or to vet the estimator. */
export async function openSampler(request: SamplerRequest): Promise<Sampler> {
  if (request.saved) return restore(request, request.saved as unknown as SavedSampler);
  const named = namedChoice(methods, request.estimator, request.estimatorOptions);
  const lab = await openLab(request);
  const { problem } = lab.bench;
  const size = pilotSize(problem, request.budget);
  const findings: Findings = { automatic: false, hazards: [], harmless: [], warnings: [] };
  if (request.wants === "values") return new ModelSampler(lab, NO_GRADIENT, findings);

  try {
    const choice =
      problem.dimension === 0 ? NO_GRADIENT : (named ?? (await lab.orOnReplay(() => chooseEstimator(lab, size))));
    await lab.requireRepeatable(size.repeat);
    return new ModelSampler(lab, choice, { ...findings, automatic: !named && choice !== NO_GRADIENT });
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    const unchosen = { ...NO_GRADIENT, reason: "The run was interrupted before an estimator was chosen." };
    return Object.assign(new ModelSampler(lab, unchosen, findings), { save: () => null });
  }
}
