import type { Split } from "@monro/engines";
import { noPairCounts, type PairAdaptation, type PairCounts } from "./adaptation.ts";
import type { BoundarySampler } from "./boundary-sampler.ts";
import { addCounts } from "./counts.ts";
import { type Horizon, horizonOf, isTooShort, LEAST_HORIZON, longestOf, mayPersist, taper } from "./horizon.ts";
import { LEAST_REPLAYS_PER_STEP, replaysPerStep } from "./repeats.ts";
import { addLulls, levelOf, noLulls, weightsOf } from "./roulette.ts";
import type { Chosen } from "./split-finder.ts";

/** The steps after a split in which events that changed places may still be taking each other's uniforms. */
const GRACE = 3;
/** The horizon in units of each time scale that has been seen. A cost that falls due every 100 steps needs them. */
const TIME_SCALES = 5;
/** A queue at a load of 0.7 has about this share of its pairs meet within the first horizon. */
const MEETING_SHARE = 1 / 4;

/**
 * The share of pairs whose uniforms are matched step by step, which brings Markov chains together. The rest take them in
 * sequence, which keeps a calendar's arrivals common. The way with the more variance × work is tried ever less.
 */
function alignedShareOf({
  pairs,
  steps,
  alignedPairs,
  alignedSteps,
  alignedSquares,
  queuedSquares,
}: PairCounts): number {
  const aligned = (alignedSquares * alignedSteps) / alignedPairs ** 2;
  const queued = (queuedSquares * (steps - alignedSteps)) / (pairs - alignedPairs) ** 2;
  const gap = Math.min(12, Math.sqrt(Math.max(aligned / queued, queued / aligned))) || 1;
  const trying = Math.max(0.01, Math.min(0.5, 64 / (pairs + 1)) / gap);
  return aligned <= queued ? 1 - trying : trying;
}

/**
 * The longest time over which a difference has been seen to last, each case weighted by its length. Where many pairs meet
 * and differences may persist, the few that are slow to meet carry much of the term, long before that can be proved.
 */
function timeScaleOf(counts: PairCounts, horizon: Horizon): number {
  const { pairs, met, metSteps, metSquares, alignedLulls, alignedLullSquares } = counts;
  const waits = met > MEETING_SHARE * pairs && mayPersist(horizon);
  return Math.max(alignedLullSquares / (alignedLulls + 1), waits ? metSquares / (metSteps + 1) : 0);
}

/**
 * Carries the two copies of a split chain, and sums the differences of their outputs until the states are equal or the
 * horizon is reached. States that hold a clock or a total never become equal, so quiet pairs go through a roulette.
 * A very long lull does not bring the horizon nearer, so a difference that is slow to show is still counted.
 */
export class PairFollower {
  /** This job's own counts. */
  readonly counts: PairCounts = noPairCounts();
  readonly lulls = noLulls();
  horizon: Horizon;
  /** The work that a pair usually takes. */
  usualWork = 0;
  replaysPerStep = LEAST_REPLAYS_PER_STEP;
  /** Whether the horizon is clearly too short, and the work allows no longer one. */
  isCramped = false;
  private readonly sampler: BoundarySampler;
  private readonly earlier: PairAdaptation;
  private readonly longest: number;
  private readonly mostReplays: number;
  /** The present pair's sum of differences; its first part; and the part that half the horizon would miss. */
  private readonly jump: Float64Array;
  private readonly early: Float64Array;
  private readonly far: Float64Array;
  /** The split that was followed last, with its first jump and the square of that. */
  private readonly latest: { split: Split | undefined; readonly jump: Float64Array; square: number };
  private weights: number[] = [];
  private alignedShare = 0.5;
  private hasCutPairs = false;

  /** No horizon will exceed `longest`, and `mostReplays` limits the repeats. */
  constructor(sampler: BoundarySampler, earlier: PairAdaptation, longest: number, mostReplays: number) {
    this.mostReplays = mostReplays;
    this.sampler = sampler;
    this.earlier = earlier;
    this.longest = 2 ** Math.floor(Math.log2(Math.max(LEAST_HORIZON, longest)));
    this.horizon = horizonOf(Math.min(earlier.horizon.steps, this.longest));
    this.jump = new Float64Array(sampler.model.difference.length);
    this.early = this.jump.slice();
    this.far = this.jump.slice();
    this.latest = { split: undefined, jump: this.jump.slice(), square: 0 };
  }

  /** Takes in all that has been seen. Says whether it has lengthened the horizon, so that earlier sums are suspect. */
  review(): boolean {
    const { earlier, horizon, sampler } = this;
    const counts = addCounts(earlier.counts, this.counts);
    const lulls = addLulls(earlier.lulls, this.lulls);
    const tested = earlier.horizon.steps === horizon.steps ? longestOf([earlier.horizon, horizon]) : horizon;
    const tooShort = isTooShort(tested);
    const wanted = Math.max(
      tooShort ? 2 * horizon.steps : 0,
      TIME_SCALES * Math.max(sampler.finder.usualReach, timeScaleOf(counts, tested)),
    );
    const lengthens = wanted > horizon.steps && horizon.steps < this.longest;
    if (lengthens) this.horizon = horizonOf(Math.min(wanted, this.longest));
    this.hasCutPairs &&= !lengthens;
    const outgrown = this.hasCutPairs && Math.max(wanted, earlier.horizon.steps) > 2 * this.horizon.steps;
    this.isCramped = outgrown || (tooShort && !lengthens);
    this.weights = weightsOf(lulls);
    const own = this.counts;
    const usualSteps = (counts.steps + this.horizon.steps / 2) / (counts.pairs + 1);
    this.usualWork = (2 * (own.steps + 8 * usualSteps)) / (own.pairs + 8);
    this.alignedShare = alignedShareOf(counts);
    this.replaysPerStep = replaysPerStep(counts, this.usualWork, this.mostReplays);
    return lengthens;
  }

  /**
   * Follows a split and credits its jump, with at most `work` calls, which must allow for the horizon. `isRepeated` says
   * that the same split comes next.
   */
  follow(chosen: Chosen, work: number, isRepeated: boolean): void {
    const { sampler, jump, early, far, lulls } = this;
    const { model, chance } = sampler;
    const { difference } = model;
    const horizon = this.horizon.steps;
    const aligned = chance.nextUniform() < this.alignedShare;
    const lead = sampler.beginReplay(chosen);
    let steps = 0;
    for (; steps < lead; steps++) model.replayBoth();
    let weight = 1;
    let quiet = 0;
    let age = 0;
    for (let output = 0; output < early.length; output++) jump[output] = early[output] = far[output] = 0;
    while (age < horizon && 2 * (steps + 1) <= work) {
      if (isRepeated && steps === lead + 1) model.keepStem(chosen.split);
      model.replayBoth();
      steps++;
      if (4 * age < horizon) {
        for (let output = 0; output < jump.length; output++)
          early[output] = jump[output]! += weight * difference[output]!;
      } else {
        const whole = weight * taper(age, horizon);
        const late = whole - weight * taper(2 * age, horizon);
        for (let output = 0; output < jump.length; output++) {
          jump[output]! += whole * difference[output]!;
          far[output]! += late * difference[output]!;
        }
      }
      if (sampler.scale.isNegligible(difference, 1)) {
        quiet++;
      } else {
        if (quiet > 0) this.countLull(quiet, weight, aligned);
        quiet = 0;
      }
      if (aligned && steps >= lead + GRACE) model.realignReplay();
      if (model.replayHasMet()) {
        this.countMeeting(age);
        break;
      }
      if (quiet > this.longest) break;
      if (2 * quiet < horizon) age++;
      if (quiet === 0 || (quiet & (quiet - 1)) !== 0) continue;
      const level = levelOf(quiet);
      const heavier = Math.max(weight, this.weights[level]!);
      lulls.reached[level]! += weight;
      if (heavier > weight && chance.nextUniform() * heavier > weight) break;
      lulls.seen[level]!++;
      weight = heavier;
    }
    this.hasCutPairs ||= age >= horizon;
    sampler.credit(chosen, jump, steps, 4 * age < horizon ? undefined : far);
    this.count(chosen.split, aligned, model.replayedCalls);
  }

  private countMeeting(age: number): void {
    this.counts.met++;
    this.counts.metSteps += age;
    this.counts.metSquares += age * age;
  }

  private countLull(length: number, weight: number, aligned: boolean): void {
    this.lulls.revived[levelOf(length)]! += weight;
    if (!aligned) return;
    this.counts.alignedLulls += weight * length;
    this.counts.alignedLullSquares += weight * length * length;
  }

  private count(split: Split, aligned: boolean, steps: number): void {
    const { sampler, counts, jump, early, far, latest } = this;
    const { scale } = sampler;
    const { persistence } = this.horizon;
    sampler.replayed += 2 * steps;
    counts.pairs++;
    counts.steps += steps;
    const square = scale.product(jump, jump);
    if (aligned) {
      counts.alignedPairs++;
      counts.alignedSteps += steps;
      counts.alignedSquares += square;
    } else {
      counts.queuedSquares += square;
    }
    if (split === latest.split) {
      counts.repeats++;
      counts.repeatProducts += scale.product(jump, latest.jump);
      counts.repeatSquares += (square + latest.square) / 2;
    } else {
      latest.split = split;
      latest.square = square;
      for (let output = 0; output < jump.length; output++) latest.jump[output] = jump[output]!;
    }
    const product = scale.product(early, far);
    persistence.signs += Math.sign(product);
    persistence.signed += Math.abs(Math.sign(product));
    persistence.products += product;
    persistence.productSquares += product * product;
    persistence.earlySquares += scale.product(early, early);
  }
}
