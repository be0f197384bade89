import { curvatureWork, Interrupted, parameterScale, type Sampler } from "@monro/estimators";
import { MonroError, type Warning } from "@monro/simulation";
import { type Estimate, type JointEstimate, marginal, type Probe } from "@monro/statistics";
import { firstSteps, GRADIENTS_PER_COORDINATE, hessianByDifferences } from "./by-differences.ts";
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

function scoresMayServe({ problem, hidesDraws, estimator, automatic }: Sampler): boolean {
  return !problem.longRun && !hidesDraws && (automatic || estimator === "likelihood-ratio");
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

function labelled({ problem }: Sampler, hessian: JointEstimate): MeasuredHessian["hessian"] {
  const labels = problem.coordinates.slice(0, problem.dimension).map(({ label }) => label);
  const rowOf = (row: number) =>
    Object.fromEntries(labels.map((label, column) => [label, marginal(hessian, row * labels.length + column)]));
  return Object.fromEntries(labels.map((label, row) => [label, rowOf(row)]));
}

/** Takes the likelihood ratio where that is valid, and either was named or is the more precise in a trial. */
async function bestHessian(sampler: Sampler, work: number): Promise<MeasuredHessian> {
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
  const differenced = tryDifferences ? await hessianByDifferences(sampler, probe(1, trialWork), steps) : undefined;

  if (scored && (!differenced || spreadOf(sampler, theta, scored) < spreadOf(sampler, theta, differenced.hessian))) {
    // A rare replication may yet show that the result moves by itself, so some work is kept for differences.
    const hessian = await hessianByLikelihoodRatio(sampler, probe(2, end - sampler.work - least));
    if (hessian) return { hessian: labelled(sampler, hessian), warnings: [] };
  }
  const { hessian, settled } = await hessianByDifferences(sampler, probe(3), differenced?.betterSteps ?? steps);
  const message = `The Hessian's error is unknown: its runs near ${problem.describe(theta)} did not settle. Raise the budget, or move away from instability.`;
  return {
    hessian: labelled(sampler, settled ? hessian : { ...hessian, freedom: 0 }),
    warnings: settled ? [] : [{ code: "unsettled-hessian", message }],
  };
}

/** Measures the Hessian at the start, after the gradient, with what that has left of the budget. */
export async function measureHessian(sampler: Sampler, budget: number): Promise<MeasuredHessian> {
  const wanted = Math.max(leastWork(sampler), sampler.work * (sampler.hidesDraws ? 1.25 : WORK_PER_GRADIENT));
  try {
    return await bestHessian(sampler, Math.floor(Math.min(budget - sampler.work, wanted)));
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    return { warnings: [{ code: "too-short", message: "The run ended before the Hessian was measured." }] };
  }
}
