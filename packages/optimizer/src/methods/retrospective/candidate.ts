import { addPaired, type JointEstimate, type Probe } from "@monro/statistics";
import { admissible, withValues } from "../../driver/lattice.ts";
import type { Reply } from "../../driver/task.ts";
import { dot, filled, minus, type Vector } from "../../geometry/vectors.ts";
import { type Ground, keyOf } from "./ground.ts";
import { differenceOf, pooled, type RunningMean, runningMeanOf, UNMEASURED } from "./running-mean.ts";

/** The inner search at one candidate, for the best values of the coordinates that this level does not move. */
export interface Tuning {
  /** The name of its `SearchMethod`. */
  readonly method: string;
  /** `null` once it has been dropped to save room. */
  readonly state: unknown;
  readonly spent: number;
  /** Whether it has gone far enough for the candidate to be judged by it. */
  readonly isReady: boolean;
  /** By how much perfect tuning is expected to lower the objective. */
  readonly regret: number;
}

/** One value of the whole numbers or choices, and what is known of it alone. */
export interface Candidate {
  readonly theta: Vector;
  readonly tuning: Tuning | null;
  /** Each constraint on a mean, over all its runs. */
  readonly constraints: readonly RunningMean[];
  /**
   * The multiplier of each. A constraint that the reals hold at its limit is no test of the integers. It is priced into
   * the objective, which also cancels the error with which that limit was met.
   */
  readonly prices: Vector;
  /** Whether its chains were still drifting in its longest runs, and the work of those. */
  readonly drift: { readonly isDrifting: boolean; readonly work: number };
}

/**
 * Why a rival is compared with the leader. An `axis` moves one coordinate, and the others only as constraints demand.
 * A `joint` move of several must also be beaten before a value is ruled out. A `scout` only looks for a better point.
 */
export type Role = "axis" | "joint" | "scout";

/** A candidate with its paired differences from the leader. */
export interface Rival extends Candidate {
  readonly role: Role;
  /** Of the priced objective. */
  readonly excess: RunningMean;
  /** Of each constraint on a mean. */
  readonly shifts: Vector;
  /** The mean regret of its tuning over the same runs. */
  readonly regret: number;
}

/** A difference below this share of the objective is rounding. */
const ROUNDING = 1e-12;

export function candidateAt(theta: Vector, { noisy }: Ground, prices: Vector = filled(noisy.length, 0)): Candidate {
  return {
    theta,
    tuning: null,
    constraints: noisy.map(() => UNMEASURED),
    prices,
    drift: { isDrifting: false, work: 0 },
  };
}

/** A candidate as a rival that has yet to meet the leader. */
export function unpaired(candidate: Candidate, role: Role): Rival {
  return { ...candidate, role, excess: UNMEASURED, shifts: filled(candidate.constraints.length, 0), regret: 0 };
}

/** Rivals at those of the points that are neither known nor repeated. */
export function rivalsAt(points: readonly Vector[], role: Role, known: readonly Candidate[], ground: Ground): Rival[] {
  const keys = new Set(known.map(({ theta }) => keyOf(ground, theta)));
  return points
    .filter((theta) => keys.size < keys.add(keyOf(ground, theta)).size)
    .map((theta) => unpaired(candidateAt(theta, ground, known[0]!.prices), role));
}

/** A rival without a search of its own borrows the leader's latest values for the inner coordinates. */
export function placeOf(rival: Rival, leader: Candidate, { task, free, innerCount }: Ground): Vector {
  if (rival.tuning || innerCount === 0) return rival.theta;
  const own = free.map((position) => rival.theta[position]!);
  return admissible(task, withValues(leader.theta, free, own)) ?? rival.theta;
}

/** The probes of a comparison with common random numbers, the leader's first. The model may fail at a scout. */
export function planComparison(leader: Candidate, rivals: readonly Rival[], work: number, ground: Ground): Probe[] {
  const probeAt = (theta: Vector): Probe => ({ theta, work, batch: 0, wants: "values" });
  const probes = rivals.map((rival) => ({
    ...probeAt(placeOf(rival, leader, ground)),
    ...(rival.role === "scout" && { tentative: true, aside: true }),
  }));
  return [probeAt(leader.theta), ...probes];
}

/** Adds runs at a candidate to its own record. */
export function recorded<Own extends Candidate>(
  candidate: Own,
  { estimate, work, settled }: Reply,
  { noisy }: Ground,
): Own {
  return {
    ...candidate,
    constraints: noisy.map((j, k) => pooled(candidate.constraints[k]!, runningMeanOf(estimate, 1 + j, work))),
    drift: work >= candidate.drift.work ? { isDrifting: !settled, work } : candidate.drift,
  };
}

function pricedObjective({ estimate }: Reply, prices: Vector, { noisy }: Ground): JointEstimate {
  const priced = (numbers: Vector) => [
    numbers[0]! +
      dot(
        prices,
        noisy.map((j) => numbers[1 + j]!),
      ),
  ];
  return {
    ...estimate,
    value: priced(estimate.value),
    errors: estimate.errors.map(priced),
    bias: priced(estimate.bias),
  };
}

/** Reads the replies to `planComparison`. A rival at which the model failed is `undefined`. */
export function afterComparison(
  leader: Candidate,
  rivals: readonly Rival[],
  [first, ...replies]: readonly Reply[],
  ground: Ground,
): { leader: Candidate; rivals: (Rival | undefined)[] } {
  const base = pricedObjective(first!, leader.prices, ground);
  const compared = rivals.map((rival, k): Rival | undefined => {
    const reply = replies[k]!;
    if (reply.failure) return undefined;
    const prices = rival.tuning ? rival.prices : leader.prices;
    const difference = addPaired([pricedObjective(reply, prices, ground), base], [1, -1]);
    const excess = pooled(rival.excess, runningMeanOf(difference, 0, reply.work, ROUNDING * Math.abs(base.value[0]!)));
    const mixed = (earlier: number, latest: number) =>
      earlier + Math.min(1, reply.work / excess.work) * (latest - earlier);
    const shiftOf = (j: number) => reply.estimate.value[1 + j]! - first!.estimate.value[1 + j]!;
    return {
      ...recorded(rival, reply, ground),
      theta: reply.theta,
      prices,
      excess,
      shifts: ground.noisy.map((j, own) => mixed(rival.shifts[own]!, shiftOf(j))),
      regret: mixed(rival.regret, rival.tuning?.regret ?? 0),
    };
  });
  return { leader: recorded(leader, first!, ground), rivals: compared };
}

/** The field once a rival has taken the lead. Differences from the old leader carry over through its own. */
export function crowned(
  winner: Rival,
  leader: Candidate,
  rivals: readonly Rival[],
  ground: Ground,
): { leader: Candidate; rivals: Rival[] } {
  const { role, excess, shifts, regret, ...candidate } = winner;
  const level = { ...UNMEASURED, work: excess.work, freedom: excess.freedom };
  const former = { ...unpaired(leader, "scout"), excess: level, regret: leader.tuning?.regret ?? 0 };
  const key = keyOf(ground, winner.theta);
  const rebased = [former, ...rivals.filter(({ theta }) => keyOf(ground, theta) !== key)].map(
    (rival): Rival =>
      rival.excess.work === 0
        ? { ...rival, role: "scout" }
        : { ...rival, role: "scout", excess: differenceOf(rival.excess, excess), shifts: minus(rival.shifts, shifts) },
  );
  return { leader: candidate, rivals: rebased };
}
