import { type Json, openSampler, type RunJobs, type Sampler, type SamplerRequest } from "@monro/estimators";
import { type CallJournal, loadModel, openExecutor } from "@monro/runner";
import { openProblem, type Problem, type Warning } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import { withEarlierResult } from "./earlier-result.ts";
import { engineOf } from "./engine-of.ts";
import type { RunOptions, RunSummary } from "./run-contract.ts";
import { checkRunOptions } from "./run-options.ts";

/** A model as an object, or the URL of its file. */
export type ModelSource = object | URL;

/** What a study means to do with a model. */
export interface Plan {
  /** The most that the run may spend, as far as that is known before the model is first called. */
  readonly budget: number | ((problem: Problem) => number);
  readonly wants: Probe["wants"];
  /** The derivative at one point is wanted, and not a direction for a search. */
  readonly pointwise?: boolean;
  /** A search is to keep the constraints. */
  readonly keepsConstraints?: boolean;
  /** What a sampler saved, to go on from. */
  readonly saved?: Json | undefined;
  /** Where the calls of an outside simulator are kept. */
  readonly journal?: CallJournal | undefined;
  /** The names of the study's own options. With these, an unknown option is refused. */
  readonly options?: readonly string[];
}

/** A model that is ready for probes. */
export interface Session {
  /** The model itself, also where it was given as a file. */
  readonly model: unknown;
  readonly sampler: Sampler;
  readonly problem: Problem;
  readonly seed: number;
  /** The plan's budget. */
  readonly budget: number;
  /** The facts about the run so far that every result carries. */
  summary(extraWarnings?: readonly Warning[]): RunSummary;
}

/** The field `labels` of a result. A model with none gives no such field. */
export function labelsOf({ labels }: Problem): Pick<RunSummary, "labels"> {
  return labels ? { labels } : {};
}

/** Checks the options, loads the model and opens the threads or workers that run it, for as long as `use` takes. */
export async function withRequest<Result>(
  source: ModelSource,
  options: RunOptions,
  plan: Plan,
  use: (request: SamplerRequest, warningsOfCalls: () => Warning[]) => Promise<Result>,
): Promise<Result> {
  checkRunOptions(options, plan.options);
  const { seed = 1, set, fix, estimator, estimatorOptions, engine, generator } = await withEarlierResult(options);
  const { threads, redis, timeout, concurrency, retries, signal, onProgress } = options;
  const { wants, pointwise, keepsConstraints, saved } = plan;
  const url = source instanceof URL ? source : undefined;
  const model = url ? await loadModel(url) : source;
  const budget = typeof plan.budget === "number" ? plan.budget : plan.budget(openProblem(model, { set, fix }));
  // The model's first call is never interrupted, as no result has a shape without it.
  let isInterruptible = Boolean(saved);
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  const executor = await openExecutor({
    ...{ model, url, set, fix, threads, redis, timeout, concurrency, retries },
    journal: plan.journal,
    signal: stopping.signal,
  });
  const runJobs: RunJobs = async (setup, jobs, onWork) => {
    if (signal?.aborted && isInterruptible) stop();
    if (isInterruptible) signal?.addEventListener("abort", stop);
    isInterruptible = true;
    return executor.run(setup, jobs, onWork);
  };
  try {
    return await use(
      {
        ...{ model, seed, set, fix, estimator, estimatorOptions, engine, generator },
        ...{ budget, wants, pointwise, keepsConstraints, saved },
        runJobs,
        onWork: onProgress && ((work) => onProgress({ work, budget })),
      },
      executor.warnings,
    );
  } finally {
    signal?.removeEventListener("abort", stop);
    await executor.close();
  }
}

/** As `withRequest`, and also runs the pilot that picks the estimator. */
export function withSession<Result>(
  source: ModelSource,
  options: RunOptions,
  plan: Plan,
  use: (session: Session) => Promise<Result>,
): Promise<Result> {
  return withRequest(source, options, plan, async (request, warningsOfCalls) => {
    const sampler = await openSampler(request);
    const { seed, budget } = request;
    const summary: Session["summary"] = (extraWarnings = []) => {
      const { estimator, reason, work, warnings } = sampler;
      const all = [...warnings, ...warningsOfCalls(), ...extraWarnings];
      return { estimator, reason, ...engineOf(sampler), work, seed, warnings: all, ...labelsOf(sampler.problem) };
    };
    return use({ model: request.model, sampler, problem: sampler.problem, seed, budget, summary });
  });
}
