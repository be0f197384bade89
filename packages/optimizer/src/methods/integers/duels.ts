import { type JointEstimate, pool } from "@monro/statistics";
import { feasibilityOf, judge, type Showing, type Verdict } from "../../driver/comparison.ts";
import type { Finding } from "../../driver/finding.ts";
import { noisyConstraints, type Reply, type Task, workOf } from "../../driver/task.ts";
import { dot, type Vector } from "../../geometry/vectors.ts";

/** One value of the integers in a duel. */
export interface Entry extends Showing {
  readonly held: Vector;
  /** By how much perfect tuning of the continuous parameters is expected to lower its objective. */
  readonly regret: number;
}

/** Several values of the integers, measured with common numbers. */
export interface Duel {
  readonly entries: readonly Entry[];
  /** The work of each entry. */
  readonly work: number;
  /** The climb's work when it took place. */
  readonly at: number;
}

/** How a rival has fared against the leader over all the duels that they shared. */
export interface Score {
  readonly held: Vector;
  readonly verdict: Verdict;
  readonly lastAt: number;
}

export function isSame(left: Vector, right: Vector): boolean {
  return left.every((value, index) => value === right[index]);
}

/**
 * A constraint that the continuous parameters hold at its limit is not a test of the integers. It is priced into the
 * objective by its multiplier, which also cancels the error with which that limit was met.
 */
export function entryOf({ estimate, settled, theta }: Reply, finding: Finding, task: Task): Entry {
  const noisy = noisyConstraints(task);
  const prices = noisy.map((j) => (finding.steady ? (finding.multipliers[j] ?? 0) : 0));
  const priced = (numbers: Vector): Vector => {
    const constraints = noisy.map((j) => numbers[1 + j]!);
    return [numbers[0]! + dot(prices, constraints), ...constraints.map((value, k) => (prices[k]! > 0 ? 0 : value))];
  };
  const own: JointEstimate = {
    ...estimate,
    value: priced(estimate.value),
    errors: estimate.errors.map(priced),
    bias: priced(estimate.bias),
  };
  return { held: theta.slice(task.dimension), estimate: own, settled, regret: finding.steady ? finding.regret : 0 };
}

function entryIn({ entries }: Duel, held: Vector): Entry | undefined {
  return entries.find((entry) => isSame(entry.held, held));
}

/** One value's entries in these duels, which it must all have entered, as one. */
function pooledEntry(held: Vector, duels: readonly Duel[]): Entry {
  const entries = duels.map((duel) => entryIn(duel, held)!);
  const works = duels.map(({ work }) => work);
  return {
    ...entries.at(-1)!,
    estimate: pool(
      entries.map(({ estimate }) => estimate),
      works,
    ),
    regret:
      dot(
        entries.map(({ regret }) => regret),
        works,
      ) / workOf(duels),
  };
}

function duelsOf(held: Vector, duels: readonly Duel[]): Duel[] {
  return duels.filter((duel) => entryIn(duel, held));
}

/** The score of every rival that has met the leader. A rival leads once it is ahead by half a standard error. */
export function scoresAgainst(leader: Vector, duels: readonly Duel[]): Score[] {
  const own = duelsOf(leader, duels);
  if (own.length === 0) return [];
  const record = pooledEntry(leader, own).estimate;
  const rivals = new Map(own.flatMap(({ entries }) => entries.map(({ held }) => [String(held), held] as const)));
  rivals.delete(String(leader));
  return [...rivals.values()].map((held) => {
    const shared = duelsOf(held, own);
    const rival = { ...pooledEntry(held, shared), record: pooledEntry(held, duelsOf(held, duels)).estimate };
    const verdict = judge(rival, { ...pooledEntry(leader, shared), record }, 0.5, rival.regret);
    return { held, verdict, lastAt: shared.at(-1)!.at };
  });
}

/** Whether the leader met the constraints in its last duel. */
export function isSafe(leader: Vector, duels: readonly Duel[]): boolean {
  const entry = duels.map((duel) => entryIn(duel, leader)).findLast(Boolean);
  return !entry || feasibilityOf(entry) !== "broken";
}
