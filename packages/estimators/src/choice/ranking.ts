import {
  average,
  estimateOf,
  freedomOf,
  type JointEstimate,
  marginal,
  range,
  varianceOf,
  Z95,
} from "@monro/statistics";
import { applyObjective, UndefinedObjective } from "../objective/chain-rule.ts";
import { Quantities } from "../objective/quantities.ts";
import type { EstimationContext, Trial } from "../sampler/estimation-context.ts";
import { readOutputs } from "./unread-outputs.ts";

/** Two right pilots differ by this many standard errors once in 16,000 comparisons. */
const BEYOND_DOUBT = 4;
/** A relative error in the pilot above which it is worth the work of trying the score as well. */
const NOISY = 0.15;
/** With fewer degrees of freedom, a gap of `BEYOND_DOUBT` comes about by chance more than once in 400 times. */
const WITNESS_FREEDOM = 10;

/** The positions in a pilot of the slopes of the outputs that the objective and constraints read. */
function readSlopes({ compiled, request, state }: EstimationContext): number[] {
  const { dimension, start } = compiled.problem;
  const read = readOutputs(compiled, request.start ?? start, state.memory.mean ?? state.sample);
  return read.flatMap((output) => range(compiled.width + output * dimension, dimension));
}

function differAt(a: JointEstimate, b: JointEstimate, index: number): boolean {
  const [own, other] = [marginal(a, index), marginal(b, index)];
  return (
    Math.abs(own.value - other.value) >
    BEYOND_DOUBT * Math.hypot(own.stderr, other.stderr) + 1e-6 * Math.abs(other.value)
  );
}

/**
 * Whether differences show that another pilot has some output's slope wrong. They are no witness where they saw few
 * changes, where their own bias shows, or on a chain, whose pilot is too short to be sure of its error.
 */
export function contradicts(estimation: EstimationContext, { estimate }: Trial, other: Trial): boolean {
  const credible = (index: number): boolean =>
    freedomOf(estimate, index) >= WITNESS_FREEDOM && estimate.bias[index]! ** 2 < 4 * varianceOf(estimate, index);
  const differs = (index: number): boolean => credible(index) && differAt(estimate, other.estimate, index);
  return !estimation.compiled.problem.longRun && readSlopes(estimation).some(differs);
}

/** Whether the steps of differences span a feature of the model, so that their bias stands out from their noise. */
export function isBlurred(estimation: EstimationContext, { estimate }: Trial): boolean {
  const shows = (index: number): boolean =>
    estimate.bias[index]! >
    Math.max(3 * Math.sqrt(varianceOf(estimate, index)), 0.03 * Math.abs(estimate.value[index]!));
  return readSlopes(estimation).some(shows);
}

/** The derivatives that a run would use, and their positions: the objective's and constraints', or else the outputs'. */
function slopesOf(
  { compiled, state }: EstimationContext,
  { estimate }: Trial,
): { joint: JointEstimate; positions: number[] } {
  const { dimension } = compiled.problem;
  const quantities = new Quantities(compiled, state.sample);
  try {
    const joint = applyObjective(quantities, compiled.problem.start, estimate, state.memory.mean);
    return { joint, positions: range(quantities.slopesFrom, quantities.meansFrom * dimension) };
  } catch (thrown) {
    if (!(thrown instanceof UndefinedObjective)) throw thrown;
    return { joint: estimate, positions: range(compiled.width, compiled.width * dimension) };
  }
}

/**
 * The squared error that an interval would show: wider where a few samples carry the variance. A bias counts only beyond 3
 * standard errors and beyond rounding, as when the steps of differences span a feature of the model.
 */
function squareErrorOf(joint: JointEstimate, index: number): number {
  const [variance, bias] = [varianceOf(joint, index), joint.bias[index]!];
  const noise = (estimateOf(0, Math.sqrt(variance), freedomOf(joint, index)).interval[1] / Z95) ** 2;
  return bias ** 2 > 9 * variance && bias > 1e-4 * Math.abs(joint.value[index]!) ? noise + bias ** 2 : noise;
}

/**
 * How many times as efficient a challenger's pilot was as the holder's, in 1 / (squared error × counted operations), as a
 * geometric mean over the derivatives. It is 0 where the pilots disagree, or where the challenger saw no variation and
 * the holder did: it may then have missed a rare event.
 */
export function advantage(estimation: EstimationContext, challenger: Trial, holder: Trial): number {
  const [ours, theirs] = [slopesOf(estimation, challenger), slopesOf(estimation, holder)];
  if (ours.joint.freedom <= 0 || challenger.settled === false) return 0;
  if (theirs.joint.freedom <= 0) return Infinity;
  const logRatios = ours.positions.flatMap((index) => {
    if (differAt(ours.joint, theirs.joint, index)) return [-Infinity];
    const rounding = (1e-8 * theirs.joint.value[index]!) ** 2;
    const [variance, rival] = [squareErrorOf(ours.joint, index), squareErrorOf(theirs.joint, index)];
    // A slope of exactly 0 from the holder is no precision: its jump has not come up yet.
    if (rival <= rounding) return variance <= rounding || rounding === 0 ? [] : [-Infinity];
    return variance <= rounding
      ? [-Infinity]
      : [Math.log((rival * holder.operations) / (variance * challenger.operations))];
  });
  return logRatios.length === 0 ? 0 : Math.exp(average(logRatios));
}

/** Whether the pilot left some output's slope with an error that is a large share of its size. */
export function isNoisy(estimation: EstimationContext, { estimate }: Trial): boolean {
  return readSlopes(estimation).some((index) => varianceOf(estimate, index) > (NOISY * estimate.value[index]!) ** 2);
}
