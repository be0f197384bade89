import { lagrangianSlopes } from "../../driver/slopes.ts";
import { noisyConstraints, sampleWork } from "../../driver/task.ts";
import type { Region } from "../../geometry/region.ts";
import { clamp, median, scaled, type Vector } from "../../geometry/vectors.ts";
import type { Evidence, Solved } from "./local/solve-stages.ts";
import type { Ground } from "./phase.ts";

type Lengths = Pick<Evidence, "window" | "widths" | "radius">;

/** A stage that has just been solved, and the moves into it and out of it. */
export interface Passage {
  readonly solved: Solved;
  readonly moveIn: Vector;
  readonly moveOut: Vector;
  /** The local search's work, this stage's too. */
  readonly spent: number;
}

/** The relative error of the curvature that is aimed for. */
const AIMED_DOUBT = 0.06;
/** A radius that no step comes near shrinks by this factor, as it has not been put to the test. */
const UNUSED_DECAY = 0.75;
/** No length falls below this share of a coordinate's size, where rounding would rule. */
const LEAST_LENGTH = 1e-7;
/** The least and the most half-length of a secant, in standard errors of the optimum, while the run is short. */
const [NARROWEST, WIDEST] = [3, 5];
/** Beyond these shares of a parameter's size and of its gap to a bound, a secant is likely to span other curvatures. */
const [WIDEST_SHARE, GAP_SHARE] = [1 / 8, 1 / 5];
/** That matters less than a curvature lost in noise, so the first share grows with the doubt, up to this. */
const WIDEST_SHARE_IN_DOUBT = 1 / 2;
/** Secants are kept narrow enough for their skew to stay below this share. */
const GREATEST_SKEW = 0.3;
/** The window in those standard errors, for each coordinate. A stage after 1/k of the work lies about √k of them off. */
const WINDOW = 10;

function gapOf({ lower, upper }: Region, i: number, value: number): number {
  return Math.min(value - lower[i]!, upper[i]! - value);
}

/** No probe goes over halfway to a bound, so a wider secant would be lopsided, and measure the curvature elsewhere. */
export function widestEven(region: Region, i: number, value: number): number {
  return Math.max(WIDEST_SHARE * Math.max(Math.abs(value), region.scale[i]!), gapOf(region, i, value) / 2);
}

/**
 * The lengths for the next stage. All follow from the noise, in standard errors at the work so far, t. The secants
 * may widen as t^0.3 of those, so that in truth they shrink, as t^(−1/5).
 */
export function nextLengths(evidence: Evidence, { solved, moveIn, moveOut, spent }: Passage, ground: Ground): Lengths {
  const { model, solution, finding, doubts } = solved;
  const latest = evidence.stages.at(-1)!;
  const toTotal = Math.sqrt(latest.work / spent);
  const widening = (spent / sampleWork(ground)) ** 0.3;
  const spread = WINDOW * (Math.sqrt(latest.point.length) + 0.5);
  const errors = scaled(solved.latestErrors, toTotal);
  const slopeErrors = latest.estimate.errors.map((part) =>
    lagrangianSlopes(part, model.pooled.shape, solution.multipliers),
  );
  const isConstrained = noisyConstraints(ground.task).length > 0;

  const lengths = latest.point.map((value, i) => {
    const [width, radius, scale] = [evidence.widths[i]!, evidence.radius[i]!, ground.region.scale[i]!];
    const least = LEAST_LENGTH * Math.max(Math.abs(value), scale / 1000);
    const isFree = finding.standings[i] === "free";
    // The error that this coordinate would have if no other moved, and no wall held it.
    const alone = (toTotal * Math.hypot(...slopeErrors.map((slopes) => slopes[i]!))) / model.curvature.diagonal[i]!;
    const noise = isFree ? Math.min(errors[i]!, alone || Infinity) : Math.min(alone, width);

    const wasCut = solution.active.some(({ row }) => row.kind === "trust" && row.index === i);
    const isOnward = moveOut[i]! * moveIn[i]! >= 0;
    const isUsed = Math.abs(moveOut[i]!) > radius / 4;
    const grown = radius * (isUsed ? (isOnward ? (wasCut ? 2 : 1) : 1 / 2) : UNUSED_DECAY);
    // Steps that are all noise keep turning back, which must not shrink the radius until the point is trapped.
    const noisyStep = isFree ? 4 * errors[i]! : finding.standings[i] === "flat" && !isConstrained ? width / 2 : 0;
    const nextRadius = Math.max(grown, Math.min(2 * radius, noisyStep), least);

    // A bound often guards a singularity, towards which the curvature grows fast.
    const gap = isFree ? gapOf(ground.region, i, value) : Infinity;
    const affordable = Math.min(Math.max(WIDEST, widening / 2) * noise, GAP_SHARE * gap);
    const wanted = Math.max(Math.min((width * doubts[i]!) / AIMED_DOUBT, affordable), NARROWEST * noise);
    const skew = model.skews[i]!;
    const parabolic = skew.share > 0 ? (skew.width * GREATEST_SKEW) / skew.share : Infinity;
    const size = Math.max(Math.abs(value), scale);
    const share = clamp(Math.sqrt((2 * doubts[i]! * width) / size), WIDEST_SHARE, WIDEST_SHARE_IN_DOUBT);
    const widest = isConstrained
      ? nextRadius
      : Math.min(Math.max(share * size, radius / 2), widestEven(ground.region, i, value));
    const nextWidth =
      finding.standings[i] === "silent"
        ? width
        : clamp(Math.min(Math.max(wanted, Math.abs(moveOut[i]!)), widest, parabolic), width / 2, 2 * width);

    const window = Math.max(spread * errors[i]!, Math.min(width, spread * alone));
    // A constraint's plane holds no further than a step is trusted, however flat the objective may be.
    const reach = isConstrained ? 2 * Math.max(nextRadius, nextWidth) : Infinity;
    return { window: Math.max(Math.min(window, reach), least), width: Math.max(nextWidth, least), radius: nextRadius };
  });
  return {
    window: lengths.map(({ window }) => window),
    widths: lengths.map(({ width }) => width),
    radius: lengths.map(({ radius }) => radius),
  };
}

/**
 * Secants cost their share s of the work, and a curvature with doubt r costs about 4r². As r² falls with s, the share
 * 2r√s is best. A doubt from few secants may be small by luck, so the share falls no faster than t^(−1/4).
 */
export function nextSecantShare(
  share: number,
  { solved: { doubts, finding }, spent }: Passage,
  ground: Ground,
): number {
  const relevant = doubts.filter((doubt, i) => doubt > 0 && finding.standings[i] !== "silent");
  const doubt = relevant.length > 0 ? Math.min(1, median(relevant)) : 0;
  const least = Math.max(ground.task.inputCovariance.length > 0 ? 0.15 : 0, (spent / sampleWork(ground)) ** -0.25);
  return clamp(2 * doubt * Math.sqrt(share), Math.max(least, share / 2), 0.5);
}
