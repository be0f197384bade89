import { curvatureWork, Interrupted, parameterScale, type Sampler } from "@monro/estimators";
import { MonroError, type Warning } from "@monro/simulation";
import { type Estimate, freedomOf, type JointEstimate, marginal, type Probe } from "@monro/statistics";
import { type Differenced, firstSteps, GRADIENTS_PER_COORDINATE, hessianByDifferences } from "./by-differences.ts";
import { hessianByLikelihoodRatio } from "./by-likelihood-ratio.ts";

/** The objective's second derivatives. */
export interface MeasuredHessian {
  /** Unset where the run was interrupted first. */
  readonly hessian?: Record<string, Record<string, Estimate>>;
  readonly warnings: readonly Warning[];
}

/** Batches of its own, above those of the gradient. */
const FIRST_BATCH = 2000;
/** Where a precision ended the gradient's run, the Hessian gets this many times its work, being the harder to measure. */
const WORK_PER_GRADIENT = 10;
/** The share of the work that tries out each method. */
const TRIAL = 1 / 10;
/** A trial of fewer replications than this cannot tell which method is the more precise. */
const LEAST_TRIAL = 200;
/** Steps that prove too wide are narrowed in so many more trials at most, which share as much work as two. */
const RETRIALS = 8;
/** With fewer degrees of freedom, a handful of replications carry a variance. */
const FEW = 4;

function leastWork(sampler: Sampler): number {
  return 2 * GRADIENTS_PER_COORDINATE * sampler.problem.dimension * sampler.leastWork("gradients");
}

/** The part of a budget that is left for the gradient beside a Hessian. Fails where the rest would not give one. */
export function budgetBesideHessian(sampler: Sampler, budget: number): number {
  const least = 2 * Math.max(sampler.work + sampler.leastWork("gradients"), leastWork(sampler));
  if (budget >= least) return Math.floor(budget / 2);
  throw new MonroError(
    "input",
    `A budget of ${budget} is too small for a Hessian of this model, which needs ${least}.`,
  );
}

function scoresMayServe({ problem, hidesDraws, estimator, automatic, compiled }: Sampler): boolean {
  return (
    !problem.longRun &&
    !hidesDraws &&
    !compiled.setup.requests &&
    !compiled.setup.rarePlan &&
    (automatic || estimator === "likelihood-ratio")
  );
}

/** The sum of the squared errors, with each parameter in units of its scale. */
function spreadOf({ problem }: Sampler, theta: readonly number[], hessian: JointEstimate): number {
  const scale = (at: number): number => parameterScale(problem.coordinates[at]!, theta[at]!);
  const { dimension } = problem;
  return hessian.value.reduce(
    (sum, _, at) =>
      sum + (marginal(hessian, at).stderr * scale(at % dimension) * scale(Math.floor(at / dimension))) ** 2,
    0,
  );
}

/** Whether scores have seen enough for their error to be compared. They give 0 ± 0 for an event that never came up. */
function isCredible(scored: JointEstimate): boolean {
  return scored.value.some((value, at) => value !== 0 && freedomOf(scored, at) >= FEW);
}

function labelled({ problem }: Sampler, hessian: JointEstimate): MeasuredHessian["hessian"] {
  const labels = problem.coordinates.slice(0, problem.dimension).map(({ label }) => label);
  const rowOf = (row: number) =>
    Object.fromEntries(labels.map((label, column) => [label, marginal(hessian, row * labels.length + column)]));
  return Object.fromEntries(labels.map((label, row) => [label, rowOf(row)]));
}

/** Takes the likelihood ratio where that is valid, and either was named or is the more precise in a trial. */
async function bestHessian(sampler: Sampler, work: number, gradient: readonly Estimate[]): Promise<MeasuredHessian> {
  const { problem } = sampler;
  const theta = problem.start;
  const least = leastWork(sampler);
  const end = sampler.work + work;
  const trialWork = Math.floor(TRIAL * work);
  const probe = (stage: number, share = end - sampler.work): Probe => ({
    theta,
    work: share,
    batch: FIRST_BATCH + stage,
    wants: "gradients",
  });

  const tryScores =
    scoresMayServe(sampler) && trialWork >= Math.max(least, LEAST_TRIAL * curvatureWork(problem.dimension));
  const scored = tryScores ? await hessianByLikelihoodRatio(sampler, probe(0, trialWork)) : undefined;
  const steps = firstSteps(sampler, theta);
  const tryDifferences = trialWork >= least && (sampler.automatic || !scored);
  const differences = (at: Probe, earlier?: Differenced): Promise<Differenced> =>
    hessianByDifferences(sampler, at, earlier?.betterSteps ?? steps, gradient);
  let differenced = tryDifferences ? await differences(probe(1, trialWork)) : undefined;
  const retrialWork = Math.floor((2 * trialWork) / RETRIALS);
  for (let retrial = 0; differenced?.tooWide && retrial < RETRIALS && retrialWork >= least; retrial++)
    differenced = await differences(probe(4 + retrial, retrialWork), differenced);

  const beats = (own: JointEstimate, { hessian }: Differenced): boolean =>
    isCredible(own) && spreadOf(sampler, theta, own) < spreadOf(sampler, theta, hessian);
  if (scored && (!differenced || beats(scored, differenced))) {
    // A rare replication may yet show that the result moves by itself, so some work is kept for differences.
    const hessian = await hessianByLikelihoodRatio(sampler, probe(2, end - sampler.work - least));
    if (hessian) return { hessian: labelled(sampler, hessian), warnings: [] };
  }
  const { hessian, settled, tooWide } = await differences(probe(3), differenced);
  if (settled && !tooWide) return { hessian: labelled(sampler, hessian), warnings: [] };
  const cause = settled
    ? `the gradient changes too sharply near ${problem.describe(theta)} for the steps that were tried. Raise the budget.`
    : `its runs near ${problem.describe(theta)} did not settle. Raise the budget, or move away from instability.`;
  return {
    hessian: labelled(sampler, { ...hessian, freedom: 0 }),
    warnings: [{ code: "unsettled-hessian", message: `The Hessian's error is unknown: ${cause}` }],
  };
}

/** Measures the Hessian at the start, after the gradient, with what that has left of the budget. */
export async function measureHessian(
  sampler: Sampler,
  budget: number,
  gradient: readonly Estimate[],
): Promise<MeasuredHessian> {
  const wanted = Math.max(leastWork(sampler), sampler.work * (sampler.hidesDraws ? 1.25 : WORK_PER_GRADIENT));
  try {
    return await bestHessian(sampler, Math.floor(Math.min(budget - sampler.work, wanted)), gradient);
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    return { warnings: [{ code: "too-short", message: "The run ended before the Hessian was measured." }] };
  }
}
