import { Interrupted, parameterScale, type Sampler, UndefinedObjective } from "@monro/estimators";
import type { Problem, Warning } from "@monro/simulation";
import { type Estimate, estimateOf, type JointEstimate, marginal, type Probe, Z95 } from "@monro/statistics";
import type { RunOptions, Stopped } from "../run-contract.ts";
import type { ErrorSources } from "../tune/tune-result.ts";
import { doubtsOf, thinOf, unseenOf } from "./doubts.ts";
import { measureSensitivities, type Sensitivities, withInputError } from "./input-error.ts";
import { PooledTrials } from "./pooled-trials.ts";
import { inRounds } from "./rounds.ts";

/** The model at its start. Positions are those of an observation: objective, constraints, outputs, then slopes. */
export interface Measured {
  estimateAt(index: number): Estimate;
  /** Unset for a model without uncertain inputs. */
  readonly sourcesAt: ((index: number) => ErrorSources) | undefined;
  /** The outputs' estimate for each term that the estimator reports apart. */
  readonly parts: Readonly<Record<string, JointEstimate>>;
  readonly stopped: Stopped;
  readonly warnings: readonly Warning[];
}

const DEFAULT_PRECISION = 0.01;
/** Shares of the work for the inputs' sensitivities, and for the look at the tails. */
const INPUT_SHARE = 0.2;
const TAIL_SHARE = 0.05;
/** The most work for that look. */
const TAIL_WORK = { replications: 1e4, chain: 6e4 };
/** A precision ends a run only after so many of its smallest batches, lest a rare event be missed. */
const LEAST_BATCHES = { own: 2000, outside: 100, chain: 100 };
/** Batches of their own, above those of the rounds. */
const [INPUT_BATCH, TAIL_BATCH] = [1000, 1001];

/** The budget when none is given. With a precision alone it is only a safeguard. */
export function budgetOf({ budget, precision }: RunOptions, { longRun }: Problem): number {
  return budget ?? (longRun ? 2e7 : 2e6) * (precision === undefined ? 1 : 50);
}

/** An outside system is slow, so it gets this many of its smallest batches unless a budget or a precision is given. */
const OUTSIDE_BATCHES = 1000;

/** Whether the model is a system outside monro, and so likely to be slow. */
export function isOutside({ bench, problem }: Sampler): boolean {
  return bench.setup.outside || !problem.repeatable;
}

/** Each interval is within the precision of its value or, where that cannot be told from 0, of its natural size. */
function isPrecise(sampler: Sampler, theta: readonly number[], joint: JointEstimate, precision: number): boolean {
  const { problem, constraintNames, bench } = sampler;
  const quantities = 1 + constraintNames.length + bench.width;
  const within = (index: number, natural: number): boolean => {
    const { value, stderr } = marginal(joint, index);
    return (
      Z95 * stderr <= precision * (Math.abs(value) > 4 * stderr ? Math.abs(value) : Math.max(natural, Math.abs(value)))
    );
  };
  if (joint.value.length === quantities) {
    // A constraint at its limit is near 0, and is as precise as the means that it is made of.
    return joint.value.every((_, index) => (index > 0 && index <= constraintNames.length) || within(index, 0));
  }
  return problem.coordinates
    .slice(0, problem.dimension)
    .every((coordinate, index) =>
      within(quantities + index, Math.abs(joint.value[0]!) / parameterScale(coordinate, theta[index]!)),
    );
}

/** All that is known where not one batch was finished: for values the first call, with no error to go by. */
function unmeasured(sampler: Sampler, theta: readonly number[], wants: Probe["wants"], stopped: Stopped): Measured {
  const first = { value: sampler.sample, errors: [], freedom: 0, bias: sampler.sample.map(() => 0) };
  const known = wants === "values" && stopped !== "interrupted" ? sampler.applyObjective(theta, first).value : [];
  const unknown: Estimate = { value: Number.NaN, stderr: Infinity, interval: [-Infinity, Infinity] };
  return {
    estimateAt: (index) => (index < known.length ? estimateOf(known[index]!, 0, 0) : unknown),
    sourcesAt: undefined,
    parts: {},
    stopped,
    warnings: [{ code: "short-run", message: "The run ended before one batch was done, so its error is unknown." }],
  };
}

/** Estimates the objective, constraints and outputs at the model's start, and their gradients if wanted. */
export async function measureAtStart(
  sampler: Sampler,
  options: RunOptions,
  wants: Probe["wants"],
  budget: number,
): Promise<Measured> {
  const { problem } = sampler;
  const theta = problem.coordinates.map(({ start }) => start);
  const least = sampler.leastWork(wants);
  const defaults = options.budget === undefined && options.precision === undefined;
  const precision = defaults ? DEFAULT_PRECISION : options.precision;
  const limit = defaults && isOutside(sampler) ? Math.min(budget, OUTSIDE_BATCHES * least) : budget;
  if (wants === "values" && limit - sampler.work < least) return unmeasured(sampler, theta, wants, "budget");

  const inputWork = (work: number): number =>
    problem.inputCovariance.length === 0
      ? 0
      : Math.max(Math.floor(INPUT_SHARE * work), 2 * problem.inputCovariance.length * least);
  const trials = new PooledTrials(sampler, theta);
  const enough = least * LEAST_BATCHES[problem.longRun ? "chain" : isOutside(sampler) ? "outside" : "own"];
  const precise = (): boolean => {
    if (precision === undefined || sampler.work < enough || !trials.sound) return false;
    const outputs = trials.pooled();
    const { silent, idle } = unseenOf(sampler, outputs);
    const rare = thinOf(outputs).length > 0 || (silent.length + idle.length > 0 && sampler.work < 100 * enough);
    try {
      return !rare && isPrecise(sampler, theta, sampler.applyObjective(theta, outputs), precision);
    } catch (thrown) {
      if (thrown instanceof UndefinedObjective) return false;
      throw thrown;
    }
  };

  const tailWork = TAIL_WORK[problem.longRun ? "chain" : "replications"];
  let sensitivities: Sensitivities | undefined;
  const until = limit - inputWork(limit);
  let stopped = await inRounds(
    sampler,
    { until, first: 32 * least, mayStop: precision !== undefined },
    async (work, batch) => {
      const tails = batch > 0 && sampler.work + work >= until ? Math.min(Math.floor(TAIL_SHARE * work), tailWork) : 0;
      const before = sampler.work;
      if (tails > 0) await sampler.inspectTails({ theta, work: tails, batch: TAIL_BATCH, wants });
      trials.add((await sampler.measure([{ theta, work: work - (sampler.work - before), batch, wants }]))[0]!);
      return precise();
    },
  );
  if (trials.kept.length === 0) return unmeasured(sampler, theta, wants, stopped);
  const warnings = trials.judge(stopped === "interrupted");
  try {
    const spare = (share: number): number => Math.min(limit - sampler.work, Math.floor(share));
    if (stopped !== "interrupted" && problem.inputCovariance.length > 0) {
      const work = stopped === "budget" ? limit - sampler.work : spare(inputWork(sampler.work));
      sensitivities = await measureSensitivities(sampler, { theta, work, batch: INPUT_BATCH, wants });
    }
    if (stopped === "precision")
      await sampler.inspectTails({
        theta,
        work: spare(Math.min(sampler.work / 2, tailWork)),
        batch: TAIL_BATCH,
        wants,
      });
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    stopped = "interrupted";
  }
  if (problem.inputCovariance.length > 0 && !sensitivities) {
    warnings.push({
      code: "short-run",
      message: "The run ended before the inputs' error was measured, so the intervals leave it out.",
    });
  }

  const outputs = trials.pooled();
  const joint = sampler.applyObjective(theta, outputs);
  const slopesFrom = 1 + sampler.constraintNames.length + sampler.bench.width;
  const widened = (index: number) =>
    withInputError(
      marginal(joint, index),
      sensitivities!.map((row) => row[index]!),
      problem,
    );
  const partNames = Object.keys(trials.kept.at(-1)!.parts ?? {});
  return {
    estimateAt: (index) => (sensitivities ? widened(index).estimate : marginal(joint, index)),
    sourcesAt: sensitivities && ((index) => widened(index).sources),
    parts: Object.fromEntries(partNames.map((name) => [name, trials.pooled(name)])),
    stopped,
    warnings: [...warnings, ...doubtsOf(sampler, outputs, joint.value.slice(slopesFrom))],
  };
}
