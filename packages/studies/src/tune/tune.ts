import { Interrupted, type Sampler } from "@monro/estimators";
import { conclude, drive, harmonic, type Limits, type Task } from "@monro/optimizer";
import { type Checkpoint, withCheckpoint } from "@monro/runner";
import { type ByConstraint, type ByFreeParameter, type ByOutput, MonroError } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { catchError, EMPTY, lastValueFrom, tap, throwError } from "rxjs";
import { findRareOutcome, LEAST_ROUND, rareOutcomeDoubts, samplesFor, samplesOf } from "../measure/rare-outcome.ts";
import { type Defaults, limitsOf, plannedBudget } from "../run/limits.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { type ModelSource, type Plan, withSession } from "../run/session.ts";
import { askedOf, identityOf, resumptionOf, type SavedRun } from "./resumption.ts";
import { checkTunable, checkTuneOptions, TUNE_OPTIONS, type TuneOptions } from "./tune-options.ts";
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

/** Above the batches of the driver's rounds. */
const RARE_BATCH = 2 ** 39;

function taskOf(sampler: Sampler, { starts = 1, gain }: TuneOptions, { precision }: Limits): Task {
  const { problem, constraintNames, exactConstraints } = sampler;
  if (gain !== undefined && constraintNames.length > exactConstraints.length) {
    throw new MonroError("input", "The classical recursion cannot keep a constraint on means. Leave out gain.");
  }
  const { coordinates, dimension, sums, inputCovariance, goal, longRun } = problem;
  return {
    coordinates,
    dimension,
    sums,
    inputCovariance,
    goal,
    longRun,
    constraintNames,
    exactConstraints,
    starts,
    precision,
    policy: gain === undefined && coordinates.every(({ kind }) => kind !== "integer") ? sampler.policy : undefined,
    spendsBudget: precision === undefined,
    gain: gain === undefined ? undefined : harmonic(gain),
  };
}

function search(model: ModelSource, options: TuneOptions, checkpoint?: Checkpoint<SavedRun>): Promise<TuneResult> {
  const resumption = checkpoint?.saved && resumptionOf(checkpoint.saved, options);
  const plan: Plan = {
    budget: (problem) => {
      checkTunable(problem, options);
      return plannedBudget(options, TUNING)(problem);
    },
    wants: "gradients",
    saved: resumption?.from.sampler,
    journal: checkpoint?.journal,
    options: TUNE_OPTIONS,
  };
  let limits: Limits | undefined;
  const { onProgress } = options;
  const watched: TuneOptions = {
    ...options,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, budget: limits?.budget ?? progress.budget })),
  };

  return withSession(model, watched, plan, async (session) => {
    const { sampler } = session;
    const maySeek = !resumption && session.budget >= LEAST_ROUND;
    const rare = maySeek ? await findRareOutcome(sampler, RARE_BATCH) : checkpoint?.saved?.rare;
    // An interruption may have cut that look short, and a resumed run must not go on without it.
    const maySave = checkpoint && !(maySeek && options.signal?.aborted);
    const usual = limitsOf(options, sampler, "gradients", defaultsFor(sampler));
    limits = resumption?.limits ?? { ...usual, leastSamples: Math.max(usual.leastSamples, samplesFor(rare)) };
    const task = taskOf(sampler, options, limits);
    let trunk = resumption?.trunk;
    const states = drive(task, sampler.oracle, sampler.account, limits, resumption?.from.driver).pipe(
      tap((driver) => {
        const snapshot = { driver, sampler: maySave ? sampler.save() : null };
        if (snapshot.sampler === null) return;
        if (!(trunk && driver.isEnding)) trunk = snapshot;
        checkpoint!.save({
          asked: askedOf(options),
          limits: limits!,
          rare,
          trunk,
          tip: trunk === snapshot ? null : snapshot,
        });
      }),
      catchError((error) => (error instanceof Interrupted ? EMPTY : throwError(() => error))),
    );
    const last = await lastValueFrom(states);
    const conclusion = conclude(last, { task, costs: sampler.account.costs }, limits);
    const warnings = [...conclusion.warnings, ...rareOutcomeDoubts(rare, samplesOf(sampler, "gradients"))];
    return resultOf({ ...conclusion, warnings }, last.stopped ?? "interrupted", session);
  });
}

/** Which parameters are best? Finds the optimum of a model's objective under its constraints, with 95% intervals. */
export async function tune<Subject extends ModelSource>(
  model: Subject,
  options: TuneOptions<ParameterName<Subject>> = {},
): Promise<
  TuneResult<ByFreeParameter<Subject, Estimate>, ByOutput<Subject, Estimate>, ByConstraint<Subject, Estimate>>
> {
  checkRunOptions(options, TUNE_OPTIONS);
  checkTuneOptions(options);
  const result =
    options.checkpoint === undefined
      ? await search(model, options)
      : await withCheckpoint<SavedRun, TuneResult>(
          options.checkpoint,
          { model, settings: identityOf(options) },
          (checkpoint) => search(model, options, checkpoint),
        );
  return result as TuneResult<
    ByFreeParameter<Subject, Estimate>,
    ByOutput<Subject, Estimate>,
    ByConstraint<Subject, Estimate>
  >;
}
