import { curvatureWork, parameterScale, type Sampler } from "@monro/estimators";
import { MonroError, type Warning } from "@monro/simulation";
import { type Estimate, type JointEstimate, marginal, type Probe } from "@monro/statistics";
import { firstSteps, GRADIENTS_PER_COORDINATE, hessianByDifferences } from "./hessian/by-differences.ts";
import { hessianByLikelihoodRatio } from "./hessian/by-likelihood-ratio.ts";
import type { Session } from "./session.ts";

/** The objective's second derivatives, and how they were found. */
export interface MeasuredHessian {
  readonly hessian: Record<string, Record<string, Estimate>>;
  readonly method: "likelihood-ratio" | "gradient-differences";
  readonly warnings: Warning[];
}

/** The share of the work that tries out each method. */
const TRIAL = 1 / 10;
/** A trial of fewer replications than this cannot tell which method is the more precise. */
const LEAST_TRIAL = 200;

/** The least work that gives a Hessian. */
export function leastHessianWork({ sampler, problem }: Session): number {
  return 2 * GRADIENTS_PER_COORDINATE * problem.dimension * sampler.leastWork("gradients");
}

function scoresMayServe({ bench, problem, estimator, automatic }: Sampler): boolean {
  return (
    !problem.longRun && problem.repeatable && !bench.setup.outside && (automatic || estimator === "likelihood-ratio")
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

function labelled({ problem }: Sampler, hessian: JointEstimate): MeasuredHessian["hessian"] {
  const labels = problem.coordinates.slice(0, problem.dimension).map(({ label }) => label);
  const rowOf = (row: number) =>
    Object.fromEntries(labels.map((label, column) => [label, marginal(hessian, row * labels.length + column)]));
  return Object.fromEntries(labels.map((label, row) => [label, rowOf(row)]));
}

/**
 * Measures the objective's Hessian within an allowance of work, using the batches from `batch` to `batch` + 3. It takes
 * the likelihood ratio where that is valid and either was named or is the more precise in a trial.
 */
export async function measureHessian(
  session: Session,
  { theta, work, batch }: Pick<Probe, "theta" | "work" | "batch">,
): Promise<MeasuredHessian> {
  const { sampler, problem } = session;
  const least = leastHessianWork(session);
  if (work < least)
    throw new MonroError(
      "input",
      `The budget is too small: a Hessian of this model takes ${least} calls beyond those for its gradient.`,
    );
  if (problem.dimension === 0) return { hessian: {}, method: "gradient-differences", warnings: [] };
  const end = sampler.work + work;
  const trialWork = Math.floor(TRIAL * work);
  const probe = (stage: number, share = end - sampler.work): Probe => ({
    theta,
    work: share,
    batch: batch + stage,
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
    if (hessian) return { hessian: labelled(sampler, hessian), method: "likelihood-ratio", warnings: [] };
  }
  const { hessian, settled } = await hessianByDifferences(sampler, probe(3), differenced?.betterSteps ?? steps);
  const message = `The Hessian's error is unknown: its runs near ${problem.describe(theta)} did not settle. Raise the budget, or move away from instability.`;
  return {
    hessian: labelled(sampler, settled ? hessian : { ...hessian, freedom: 0 }),
    method: "gradient-differences",
    warnings: settled ? [] : [{ code: "unsettled-hessian", message }],
  };
}
