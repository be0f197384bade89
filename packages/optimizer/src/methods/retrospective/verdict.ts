import { Z95 } from "@monro/statistics";
import { SAFETY } from "../../driver/task.ts";
import { type Candidate, constraintsOf, type Rival } from "./candidate.ts";
import { type RunningMean, stderrOf } from "./running-mean.ts";

/** What the runs so far say of a rival, in standard errors. */
export interface Verdict {
  /** The evidence that it is not the best. */
  readonly against: number;
  /** The evidence that it should replace the leader. */
  readonly lead: number;
  /** Whether no run has shown any difference in what decides between the two. */
  readonly isTie: boolean;
  /** Orders the rivals that may take the lead: the least is the best. */
  readonly rank: readonly [tier: number, score: number];
}

/** A run looks at its comparisons many times, so it takes this many standard errors to close one for good. */
export const DECISIVE = 3;

/** A threshold in standard errors, raised so that the best of so many passes it by luck about as seldom as one would. */
export function among(count: number, threshold: number): number {
  return Math.sqrt(threshold ** 2 + 2 * Math.log(Math.max(1, count)));
}

/** The evidence below which a rival stays in the 95% intervals, where so many are still open. */
export function plausibleBelow(open: number): number {
  return Math.min(DECISIVE, among(open, Z95));
}

function ratio(value: number, stderr: number): number {
  return value === 0 ? 0 : value / stderr;
}

type Margins = Pick<Candidate, "constraints" | "prices" | "drift">;

function unpriced({ constraints, prices }: Margins): RunningMean[] {
  return constraints.filter((_, k) => !(prices[k]! > 0));
}

/** By how many standard errors its worst constraint is broken; below 0 where all are met. Drifting counts as broken. */
export function breachOf(candidate: Margins): number {
  let worst = candidate.drift.isDrifting ? DECISIVE : -Infinity;
  for (const mean of unpriced(candidate)) {
    const stderr = stderrOf(mean);
    worst = Math.max(worst, stderr === 0 && mean.value <= 0 ? -Infinity : ratio(mean.value, stderr));
  }
  return worst;
}

function violationOf(candidate: Margins): { value: number; stderr: number } {
  const broken = unpriced(candidate).filter(({ value }) => value > 0);
  return { value: broken.reduce((total, { value }) => total + value, 0), stderr: Math.hypot(...broken.map(stderrOf)) };
}

/** Reals that are z standard errors off cost z² times their regret, so this solves excess = z·stderr + z²·regret. */
function evidenceOf({ excess, regret }: Rival): number {
  const stderr = stderrOf(excess);
  if (excess.value <= 0) return ratio(excess.value, stderr);
  return (2 * excess.value) / (stderr + Math.sqrt(stderr ** 2 + 4 * regret * excess.value));
}

/**
 * Judges rivals against the leader: first by the constraints on means, then by the objective. To take the lead from one
 * that meets them, a rival must meet them by `safety` standard errors.
 */
export function judgeAgainst(leader: Candidate, safety = SAFETY): (rival: Rival) => Verdict {
  const [theirs, theirViolation] = [breachOf(leader), violationOf(leader)];
  return (rival) => {
    const { excess } = rival;
    if (excess.work === 0) return { against: 0, lead: -Infinity, isTie: false, rank: [2, 0] };
    const measured = { constraints: constraintsOf(rival, leader), prices: rival.prices, drift: rival.drift };
    const [own, worse] = [breachOf(measured), evidenceOf(rival)];
    const isLevel = excess.value === 0 && stderrOf(excess) === 0;
    const rank = [0, excess.value + Math.sqrt(excess.variance)] as const;
    if (theirs <= -SAFETY)
      return { against: Math.max(worse, own), lead: own <= -safety ? -worse : -Infinity, isTie: isLevel, rank };
    if (own <= -SAFETY) return { against: 0, lead: Infinity, isTie: false, rank };

    const violation = violationOf(measured);
    const [gap, noise] = [violation.value - theirViolation.value, Math.hypot(violation.stderr, theirViolation.stderr)];
    const bothDrift = leader.drift.isDrifting && rival.drift.isDrifting && gap === 0 && violation.value === 0;
    const further = bothDrift ? worse : ratio(gap, noise);
    return {
      against: theirs < DECISIVE ? own : Math.min(own, further),
      lead: theirs > 0 ? -further : -Infinity,
      isTie: gap === 0 && noise === 0 && violation.value > 0,
      rank: [1, bothDrift ? excess.value : violation.value],
    };
  };
}

/** The best of the rivals whose lead is above what is asked of each. */
export function winnerAmong(
  rivals: readonly Rival[],
  judge: (rival: Rival) => Verdict,
  needed: (rival: Rival) => number,
): Rival | undefined {
  const ahead = rivals.map((rival) => ({ rival, ...judge(rival) })).filter(({ rival, lead }) => lead > needed(rival));
  return ahead.sort(({ rank: a }, { rank: b }) => a[0] - b[0] || a[1] - b[1])[0]?.rival;
}
