import { Interrupted, nameOfOperator, type Sampler } from "@monro/estimators";
import { budgetOf, conclude, drive, harmonic, type Limits, type Task } from "@monro/optimizer";
import { type Checkpoint, withCheckpoint } from "@monro/runner";
import { type ByConstraint, type ByFreeParameter, type ByOutput, type Chosen, MonroError } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { catchError, EMPTY, lastValueFrom, tap, throwError } from "rxjs";
import { budgetBeside, measurePooledLaws } from "../measure/pooled-laws.ts";
import { withEarlierResult } from "../run/earlier-result.ts";
import { type Defaults, limitsOf, plannedBudget } from "../run/limits.ts";
import type { ParameterName, RunOptions } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { type ModelSource, type Plan, withSession } from "../run/session.ts";
import { withOwnEstimator } from "./own-estimator.ts";
import { askedOf, gainStepsOf, identityOf, resumptionOf, type SavedRun } from "./resumption.ts";
import { checkTunable, checkTuneOptions, type EstimatorMaker, TUNE_OPTIONS, type TuneOptions } from "./tune-options.ts";
import { resultOf } from "./tune-report.ts";
import type { TuneResult } from "./tune-result.ts";

const TUNING: Defaults = {
  budget: { replications: 5e5, chain: 1e7, outside: 600 },
  leastSamples: { replications: 4000, chain: 1.5e5, outside: 150 },
};

/** A policy's search ends by itself, so its budget is only a safeguard. Beyond 200 weights, each call costs more. */
function defaultsFor({ policy, problem }: Sampler): Defaults {
  const factor = policy ? Math.min(10, 2000 / problem.dimension) : 1;
  const { replications, chain, outside } = TUNING.budget;
  return { ...TUNING, budget: { replications: factor * replications, chain: factor * chain, outside } };
}

/**
 * Where the user gives no limit, the default budget of a light model grows with what its search needs, as long as that makes
 * no more draws than one default budget of a model with 200 a call. The benchmark `search` set the multiples. Each rival
 * among whole numbers needs its own search for the reals, so a problem with both gets four. A search on values needs far
 * more calls than one on slopes, so a costly problem, such as a rough one, gets ten. The very lightest may spend fifty on whole numbers alone,
 * which is what a chance of 1 in 100,000 takes.
 */
function budgetsOf(
  { budget, precision }: TuneOptions,
  { hidesDraws, drawsPerCall, problem }: Sampler,
  usual: number,
): { plain: number; costly: number } {
  if (budget !== undefined || precision !== undefined || hidesDraws) return { plain: usual, costly: usual };
  const upTo = (multiple: number) => Math.floor(usual * Math.max(1, Math.min(multiple, 200 / drawsPerCall)));
  const isMixed = problem.dimension > 0 && problem.coordinates.some(({ kind }) => kind === "integer");
  const forRareEvents = problem.dimension === 0 ? 50 / Math.max(1, drawsPerCall) : 1;
  return { plain: upTo(isMixed ? 4 : 1), costly: Math.max(upTo(10), upTo(forRareEvents)) };
}

/** The share of the work for the percentiles of pooled results. It widens the other intervals by 3%. */
const POOLED_SHARE = 1 / 16;

function taskOf(sampler: Sampler, { starts = 1, gain, estimator }: TuneOptions, { precision }: Limits): Task {
  const { problem, constraintNames, exactConstraints } = sampler;
  if (constraintNames.length > exactConstraints.length) {
    if (gain !== undefined)
      throw new MonroError("input", "The classical recursion cannot keep a constraint on means. Leave out gain.");
    if (typeof estimator === "function")
      throw new MonroError(
        "input",
        "A constraint on means needs its own gradient, which your estimator does not give. Name one of monro's.",
      );
  }
  const { coordinates, dimension, sums, inputCovariance, goal, longRun } = problem;
  return {
    coordinates,
    dimension,
    sums,
    inputCovariance,
    goal,
    longRun,
    isOutside: sampler.hidesDraws && !longRun,
    constraintNames,
    exactConstraints,
    starts,
    precision,
    policy: gain === undefined && coordinates.every(({ kind }) => kind !== "integer") ? sampler.policy : undefined,
    drawsPerCall: sampler.drawsPerCall,
    spendsBudget: precision === undefined,
    gain: typeof gain === "number" ? harmonic(gain) : gain,
  };
}

function search(model: ModelSource, options: TuneOptions, checkpoint?: Checkpoint<SavedRun>): Promise<TuneResult> {
  const { estimator, estimatorOptions, set, fix, onProgress } = options;
  const isOwn = typeof estimator === "function";
  const resumption = checkpoint?.saved && resumptionOf(checkpoint.saved, options);
  const plan: Plan = {
    budget: (problem) => {
      checkTunable(problem, options);
      return plannedBudget(watched, TUNING)(problem);
    },
    wants: isOwn ? "values" : "gradients",
    keepsConstraints: true,
    saved: resumption?.from.sampler,
    journal: checkpoint?.journal,
    options: TUNE_OPTIONS,
  };
  let limits: Limits | undefined;
  let isCostly: boolean | undefined;
  const watched: RunOptions = {
    ...options,
    estimator: isOwn ? undefined : estimator,
    estimatorOptions: isOwn ? undefined : estimatorOptions,
    onProgress:
      onProgress &&
      ((progress) => onProgress({ ...progress, budget: limits ? budgetOf(limits, isCostly) : progress.budget })),
  };

  return withSession(model, watched, plan, async (session) => {
    const { sampler } = session;
    const usual = limitsOf(watched, sampler, "gradients", defaultsFor(sampler));
    const { plain, costly } = budgetsOf(options, sampler, usual.budget);
    limits = resumption?.limits ?? {
      ...usual,
      budget: budgetBeside(sampler, POOLED_SHARE, plain),
      costlyBudget: budgetBeside(sampler, POOLED_SHARE, costly),
    };
    const task = taskOf(sampler, options, limits);
    const gainSteps = gainStepsOf(task, options, checkpoint?.saved);
    let trunk = resumption?.trunk;
    const seeded = (seed: number) =>
      (estimator as EstimatorMaker)(session.model, { ...estimatorOptions, seed, set, fix });
    const source = isOwn
      ? await withOwnEstimator(
          sampler,
          seeded,
          { seed: session.seed, budget: limits.budget },
          resumption?.from.driver.work,
        )
      : sampler;
    const states = drive(task, source.oracle, source.account, limits, resumption?.from.driver).pipe(
      tap((driver) => {
        isCostly = driver.isCostly;
        const snapshot = { driver, sampler: checkpoint ? sampler.save() : null };
        if (snapshot.sampler === null) return;
        if (!(trunk && driver.isEnding)) trunk = snapshot;
        checkpoint!.save({
          asked: askedOf(options),
          limits: limits!,
          gainSteps,
          trunk,
          tip: trunk === snapshot ? null : snapshot,
        });
      }),
      catchError((error) => (error instanceof Interrupted ? EMPTY : throwError(() => error))),
    );
    const last = await lastValueFrom(states);
    const conclusion = conclude(last, task, source.account, limits);
    const laws = await measurePooledLaws(sampler, conclusion.theta, POOLED_SHARE, options.budget ?? Infinity);
    const result = { ...resultOf(conclusion, last.stopped ?? "interrupted", session), ...laws };
    if (!isOwn) return result;
    const reason = "The gradients came from your estimator, and the intervals take them to be unbiased.";
    return { ...result, estimator: "custom", reason, work: source.account.work };
  });
}

type ResultFor<Subject> = TuneResult<
  ByFreeParameter<Subject, Estimate, Chosen>,
  ByOutput<Subject, Estimate>,
  ByConstraint<Subject, Estimate>,
  ByFreeParameter<Subject, number, string>
>;

/** Which parameters are best? Finds the optimum of a model's objective under its constraints, with 95% intervals. */
export async function tune<Subject extends ModelSource>(
  model: Subject,
  given: TuneOptions<ParameterName<Subject>> = {},
): Promise<ResultFor<Subject>> {
  checkRunOptions(given as RunOptions, TUNE_OPTIONS);
  checkTuneOptions(given);
  const name = typeof given.estimator === "function" ? nameOfOperator(given.estimator) : undefined;
  const options: TuneOptions = await withEarlierResult({ ...given, estimator: name ?? given.estimator });
  const result =
    options.checkpoint === undefined
      ? await search(model, options)
      : await withCheckpoint<SavedRun, TuneResult>(
          options.checkpoint,
          { model, settings: identityOf(options) },
          (checkpoint) => search(model, options, checkpoint),
        );
  return result as ResultFor<Subject>;
}
