import { addPaired, type JointEstimate, varianceOf } from "@monro/statistics";
import { SAFETY } from "./task.ts";

/** A place's objective and then its constraints, measured with the same random numbers as its rivals'. */
export interface Showing {
  readonly estimate: JointEstimate;
  /** False where its chain was still drifting. */
  readonly settled: boolean;
}

/** Whether the constraints hold with a margin, fail beyond doubt, or neither. */
export type Feasibility = "safe" | "doubtful" | "broken";

export interface Verdict {
  readonly outcome: "better" | "open" | "beaten";
  /** Whether the rival may still be the best, at the level of a 95% interval. */
  readonly plausible: boolean;
  /** Orders the better rivals: the least is the best. */
  readonly rank: readonly [tier: number, score: number];
}

/** A rival is beaten when it is worse by so many standard errors. */
const DECISIVE = 3;

function stderrOf(estimate: JointEstimate, index: number): number {
  return estimate.freedom > 0 ? Math.sqrt(varianceOf(estimate, index)) : Infinity;
}

/** The positions of the constraints whose value plus so many standard errors is above 0. */
function failing({ estimate }: Showing, stderrs: number): number[] {
  return [...estimate.value.keys()].slice(1).filter((at) => estimate.value[at]! + stderrs * stderrOf(estimate, at) > 0);
}

export function feasibilityOf(showing: Showing): Feasibility {
  if (!showing.settled || failing(showing, -DECISIVE).length > 0) return "broken";
  return failing(showing, SAFETY).length > 0 ? "doubtful" : "safe";
}

/** By how much the rival exceeds the leader in the sum of these numbers. */
function excessOf(rival: Showing, leader: Showing, positions: readonly number[]): { excess: number; stderr: number } {
  const { value, errors, freedom } = addPaired([rival.estimate, leader.estimate], [1, -1]);
  const total = (numbers: readonly number[]) => positions.reduce((sum, at) => sum + numbers[at]!, 0);
  const stderr = freedom > 0 ? Math.hypot(...errors.map(total)) : Infinity;
  const rounding = 1e-12 * Math.abs(total(leader.estimate.value));
  return { excess: total(value), stderr: stderr + rounding };
}

/**
 * Judges a rival against the leader: first by feasibility, then by the objective. It is better once it leads by `lead`
 * standard errors.
 */
export function judge(rival: Showing, leader: Showing, lead: number): Verdict {
  const [own, theirs] = [feasibilityOf(rival), feasibilityOf(leader)];
  const byObjective = excessOf(rival, leader, [0]);
  if (own === "safe" && theirs !== "safe") return { outcome: "better", plausible: true, rank: [0, byObjective.excess] };
  if (own === "broken" && theirs !== "broken") return { outcome: "beaten", plausible: false, rank: [2, 0] };
  if (theirs === "doubtful") {
    return { outcome: "open", plausible: failing(rival, -1.96).length === 0, rank: [1, byObjective.excess] };
  }

  const broken = [...new Set([...failing(rival, 0), ...failing(leader, 0)])];
  const { excess, stderr } = theirs === "broken" && broken.length > 0 ? excessOf(rival, leader, broken) : byObjective;
  const rank = [theirs === "safe" ? 0 : own === "broken" ? 2 : 1, excess] as const;
  const isWorseBy = (z: number) => excess > z * stderr;
  if (theirs === "broken" && own === "doubtful") return { outcome: "better", plausible: true, rank };
  if (isWorseBy(DECISIVE)) return { outcome: "beaten", plausible: false, rank };
  if (excess < -lead * stderr && own === theirs) return { outcome: "better", plausible: true, rank };
  const mayHold = theirs === "broken" || failing(rival, -1.96).length === 0;
  return { outcome: "open", plausible: mayHold && !isWorseBy(1.96), rank };
}

/** The items that were judged better, the best first. */
export function betterOf<Item extends { readonly verdict: Verdict }>(items: readonly Item[]): Item[] {
  const better = items.filter(({ verdict }) => verdict.outcome === "better");
  return better.sort(({ verdict: a }, { verdict: b }) => a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1]);
}
