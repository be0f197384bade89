import { addCounts } from "./counts.ts";
import { horizonOf, taper } from "./horizon.ts";
import type { PairCounts } from "./lessons.ts";
import type { Chosen, Survey } from "./survey.ts";

/** What a job is told about following pairs. */
export interface PairDetail {
  readonly pairs: PairCounts;
  readonly longestLull: number;
  readonly leastHorizon: number;
}

/** The steps after a split in which events that changed places may still be taking each other's uniforms. */
const GRACE = 2;
/** The chance that a pair which has fallen quiet is followed further, with that much more weight. */
const SURVIVAL = 1 / 8;
/** How many horizons a few quiet pairs are watched for, in case their difference is only slow to show. */
const WATCH = 8;

/** A replayed split of a chain. */
export interface Followed {
  readonly chosen: Chosen;
  readonly jump: Float64Array;
  readonly far: Float64Array;
  readonly steps: number;
}

/**
 * Carries the two copies of a split chain, and sums the differences of their outputs until the states are equal or the
 * horizon is reached. States that hold a clock or a total never become equal, so a pair whose outputs have agreed for
 * longer than any lull so far goes through a roulette, which is unbiased.
 */
export class PairFollower {
  horizon = 0;
  longestLull: number;
  /** Whether the work has ever been too little for the horizon that was called for. */
  cramped = false;
  private readonly survey: Survey;
  private readonly detail: PairDetail;
  private alignedShare = 0.5;
  private usualSteps = 0;

  constructor(survey: Survey, detail: PairDetail) {
    this.survey = survey;
    this.detail = detail;
    this.longestLull = detail.longestLull;
  }

  /** The work that a pair usually takes. */
  get usualWork(): number {
    return 2 * this.usualSteps;
  }

  /** Sets the horizon and the way of sharing uniforms by all that has been seen. */
  review(longest: number): void {
    const counts = addCounts(this.detail.pairs, this.survey.pairCounts);
    const wanted = horizonOf(counts, this.detail.leastHorizon);
    this.horizon = Math.min(wanted, longest);
    this.cramped ||= wanted > longest;
    this.usualSteps = (counts.steps + this.horizon / 2) / (counts.pairs + 1);
    // Uniforms matched step by step bring Markov chains together; matched in sequence, they keep a calendar's arrivals.
    const aligned = (counts.alignedSquares * counts.alignedSteps) / counts.alignedPairs ** 2;
    const queued = (counts.queuedSquares * counts.queuedSteps) / counts.queuedPairs ** 2;
    const exploring = Math.min(0.5, Math.max(0.01, 64 / (counts.pairs + 1)));
    this.alignedShare = aligned <= queued ? 1 - exploring : exploring;
  }

  /** Follows a split with at most `work` calls, which must allow for the horizon. */
  follow(chosen: Chosen, work: number): Followed {
    const { survey, horizon } = this;
    const { model, chance, pairCounts } = survey;
    const { difference } = model;
    const jump = new Float64Array(difference.length);
    const far = new Float64Array(difference.length);
    const aligned = chance.nextUniform() < this.alignedShare;
    const lead = model.beginReplay(chosen.split, chance);
    const last = Math.min(WATCH * horizon, Math.floor(work / 2) - lead);
    const patience = 2 * this.longestLull + 3;
    let weight = 1;
    let lastActive = -1;
    let joined = false;
    let step = -lead;
    while (step < last) {
      model.replayBoth();
      const whole = weight * taper(step, horizon);
      const late = whole - weight * taper(2 * step, horizon);
      for (let output = 0; output < jump.length; output++) {
        jump[output]! += whole * difference[output]!;
        far[output]! += late * difference[output]!;
      }
      if (step >= 0 && !survey.isNegligible(difference, 1)) {
        this.noteLull(step - lastActive - 1, weight);
        lastActive = step;
      }
      step++;
      if (step <= 0) continue;
      const quiet = step - lastActive - 1;
      if (aligned && step >= GRACE) model.realignReplay();
      joined = (step <= 8 || quiet > 0) && model.replayHasMet();
      if (joined || (step >= horizon && 2 * quiet < step)) break;
      if ((quiet === patience && weight === 1) || step === horizon) {
        joined = chance.nextUniform() >= SURVIVAL;
        if (joined) break;
        weight /= SURVIVAL;
      }
    }
    const steps = step + lead;
    survey.replayed += 2 * steps;
    pairCounts.pairs++;
    pairCounts.steps += steps;
    if (joined) {
      pairCounts.joined += lastActive + 1;
      pairCounts.joinedSquares += (lastActive + 1) ** 2;
    }
    pairCounts[aligned ? "alignedPairs" : "queuedPairs"]++;
    pairCounts[aligned ? "alignedSteps" : "queuedSteps"] += steps;
    pairCounts[aligned ? "alignedSquares" : "queuedSquares"] += survey.squareOf(jump);
    return { chosen, jump, far, steps };
  }

  private noteLull(length: number, weight: number): void {
    const { pairCounts } = this.survey;
    pairCounts.lulls += weight * length;
    pairCounts.lullSquares += weight * length * length;
    this.longestLull = Math.max(this.longestLull, length);
  }
}
