import {
  addIndependent,
  addPaired,
  type JointEstimate,
  type Probe,
  pool,
  range,
  select,
  varianceOf,
} from "@monro/statistics";
import type { Context, Design, Measurement } from "../method.ts";
import { leastCalls } from "../sampling/shares.ts";
import { learnFloors, learnSteps, type SteppedBatch, stepsAt } from "./steps.ts";

/** So many calls at each point of a stencil, numbered from `first`. */
export interface StencilRun {
  readonly steps: readonly number[];
  readonly calls: number;
  readonly first: number;
  /** Whether it also visits theta itself and the points at twice the steps. */
  readonly checking: boolean;
}

/** The points around theta at which a method of differences runs the model. */
export interface Stencil {
  points(checking: boolean): number;
  /**
   * Estimates the outputs and their slopes. When checking, the same layout follows again, with the error of each: by
   * how much the outputs exceed those at theta, and the slopes' bias by Richardson's rule. Each slope's `kinkSums`
   * may follow those.
   */
  design(run: StencilRun): Design;
}

/** The share of the work that measures the bias. Half of it counts towards the estimate too. Less leaves the allowance noisier. */
const CHECKING_SHARE = 1 / 3;
/** The bias allowed for, as a share of each slope, where the work is too little to measure it. */
const UNMEASURED_BIAS = 0.05;

/** For a smooth result the two measures of a slope's bias are of one size. At a kink they differ by far more than this. */
const KINKED = 8;

/** The errors that a check has measured. A slope's is that of a kink instead, where that stands out beyond doubt. */
function biasesOf(check: JointEstimate, width: number, length: number): JointEstimate {
  const positions = range(length, length).map((own, at) => {
    const kink = own + length - width;
    const isKinked =
      at >= width &&
      kink < check.value.length &&
      Math.abs(check.value[kink]!) > KINKED * Math.abs(check.value[own]!) + 3 * Math.sqrt(varianceOf(check, kink));
    return isKinked ? kink : own;
  });
  return select(check, positions);
}

function concludeChecked(context: Context, batch: SteppedBatch, halves: Measurement[], sizes: number[]): Measurement {
  const { width, problem } = context.compiled;
  const { steps } = batch;
  const [main, check] = halves as [Measurement, Measurement];
  const length = main.estimate.value.length;
  const [again, excess] = [select(check.estimate, range(0, length)), biasesOf(check.estimate, width, length)];
  const pooled = pool([main.estimate, again], sizes);

  // The outputs are corrected outright. The slopes stay as they are, and their bias widens their intervals.
  const outputsOnly = (numbers: readonly number[]): number[] => numbers.map((number, at) => (at < width ? number : 0));
  const correction = { ...excess, value: outputsOnly(excess.value), errors: excess.errors.map(outputsOnly) };
  const share = sizes[1]! / (sizes[0]! + sizes[1]!);
  const corrected = addIndependent([main.estimate, addPaired([again, correction], [share, -1])], [1 - share, 1]);
  const bias = excess.value.map((size, index) => {
    if (index < width) return 0;
    const [output, coordinate] = [Math.floor((index - width) / problem.dimension), (index - width) % problem.dimension];
    return Math.abs(size) + (8 * Number.EPSILON * Math.abs(pooled.value[output]!)) / steps[coordinate]!;
  });
  const estimate: JointEstimate = { ...corrected, freedom: pooled.freedom, bias };
  const settled = main.settled !== false && check.settled !== false;
  const adaptation = {
    ...learnSteps(context, batch, pooled, excess, settled),
    ...learnFloors(context, steps, pooled, excess),
  };
  return { estimate, settled, learned: { ...main.learned, ...adaptation } };
}

/** Spends a probe's work on a stencil, with a part set aside to measure the bias unless a rough answer will do. */
export function designDifferences(context: Context, probe: Probe, stencil: Stencil): Design {
  const [plain, full] = [stencil.points(false), stencil.points(true)];
  const steps = stepsAt(context, probe.theta, probe.work / plain);
  const checkCalls = Math.floor((CHECKING_SHARE * probe.work) / full);
  if (probe.rough || context.options.biasCheck === false || checkCalls < Math.max(2, leastCalls(context))) {
    const design = stencil.design({ steps, calls: Math.floor(probe.work / plain), first: 0, checking: false });
    if (probe.rough || context.options.biasCheck === false) return design;
    return { jobs: design.jobs, conclude: (tallies) => withUnmeasuredBias(context, design.conclude(tallies)) };
  }
  const calls = Math.floor((probe.work - checkCalls * full) / plain);
  const main = stencil.design({ steps, calls, first: 0, checking: false });
  const check = stencil.design({ steps, calls: checkCalls, first: calls * plain, checking: true });
  return {
    jobs: [...main.jobs, ...check.jobs],
    conclude(tallies) {
      const halves = [
        main.conclude(tallies.slice(0, main.jobs.length)),
        check.conclude(tallies.slice(main.jobs.length)),
      ];
      return concludeChecked(context, { theta: probe.theta, calls: probe.work / plain, steps }, halves, [
        calls,
        checkCalls,
      ]);
    },
  };
}

function withUnmeasuredBias({ compiled }: Context, measurement: Measurement): Measurement {
  const bias = measurement.estimate.value.map((value, at) =>
    at < compiled.width ? 0 : UNMEASURED_BIAS * Math.abs(value),
  );
  return { ...measurement, estimate: { ...measurement.estimate, bias } };
}
