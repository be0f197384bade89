import { addPaired, type JointEstimate, type Probe } from "@monro/statistics";
import { admissible, withValues } from "../../driver/lattice.ts";
import type { Reply } from "../../driver/task.ts";
import { clamp, dot, filled, minus, type Vector } from "../../geometry/vectors.ts";
import { type Ground, keyOf } from "./ground.ts";
import {
  addedMeans,
  nearerLimit,
  pooled,
  type RunningMean,
  revised,
  runningMeanOf,
  UNMEASURED,
  withUnseenEvents,
} from "./running-mean.ts";

/** The inner search at one candidate, for the best values of the coordinates that this level does not move. */
export interface Tuning {
  /** The name of its `SearchMethod`. */
  readonly method: string;
  /** `null` once it has been dropped to save room. */
  readonly state: unknown;
  readonly spent: number;
  /** Whether it has gone far enough for the candidate to be judged by it. */
  readonly isReady: boolean;
  /** A choice is compared before its search is ready, and may then take the lead, but is not ruled out. */
  readonly isEarly: boolean;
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
  readonly shifts: readonly RunningMean[];
  /** The point that the differences are from, where that is an earlier leader. */
  readonly from?: Vector;
  /** The mean regret of its tuning over the same runs. */
  readonly regret: number;
}

/** A difference below this share of the objective is rounding. */
const ROUNDING = 1e-12;
/** A chain of fewer steps than this often seems to drift where the system is only slow. */
const LEAST_DRIFT = 2e4;
/** A rival's multiplier is believed within this factor of the leader's. Less would blur close races, and more lets luck win. */
const PRICE_RANGE = 1.5;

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
  return { ...candidate, role, excess: UNMEASURED, shifts: candidate.constraints.map(() => UNMEASURED), regret: 0 };
}

/** A rival whose reals have moved since it lost. Its defeat stands until new runs replace it, and weighs nothing then. */
export function outdated(rival: Rival): Rival {
  const weightless = (mean: RunningMean) => revised(mean, Math.min(1, mean.work));
  return { ...rival, excess: weightless(rival.excess), shifts: rival.shifts.map(weightless) };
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

/** The probes of a comparison with common random numbers, the leader's first. The model may fail off the axes. */
export function planComparison(leader: Candidate, rivals: readonly Rival[], work: number, ground: Ground): Probe[] {
  const probeAt = (theta: Vector): Probe => ({ theta, work, batch: 0, wants: "values" });
  const probes = rivals.map((rival) => ({
    ...probeAt(placeOf(rival, leader, ground)),
    ...(rival.role !== "axis" && { tentative: true, aside: true }),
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
    drift: work >= candidate.drift.work ? { isDrifting: !settled && work >= LEAST_DRIFT, work } : candidate.drift,
  };
}

/**
 * The priced objective, and then the constraints on means. A short search can get a multiplier wrong manyfold, and would
 * be credited for slack that it cannot use. So where the leader has a price too, the one charged stays near that, and
 * what the candidate's own would change counts as an error.
 */
function judgedPart({ estimate }: Reply, own: Vector, leaders: Vector, { noisy }: Ground): JointEstimate {
  const prices = own.map((price, k) =>
    price > 0 && leaders[k]! > 0 ? clamp(price, leaders[k]! / PRICE_RANGE, leaders[k]! * PRICE_RANGE) : price,
  );
  const partOf = (numbers: Vector) => {
    const constraints = noisy.map((j) => numbers[1 + j]!);
    return [numbers[0]! + dot(prices, constraints), ...constraints];
  };
  const [value, bias] = [partOf(estimate.value), partOf(estimate.bias)];
  bias[0]! += Math.abs(dot(minus(own, prices), value.slice(1)));
  return { ...estimate, value, errors: estimate.errors.map(partOf), bias };
}

/**
 * A rival's constraints on means. The leader has had far more runs, so its own value plus the paired difference is often
 * the better estimate (a control variate). That is used where it halves the variance. It is also used where neither
 * has shown any in their shared runs, so that a rival does not seem safer than the leader for having had fewer.
 */
export function constraintsOf({ constraints, shifts }: Rival, leader: Candidate): readonly RunningMean[] {
  return constraints.map((own, j) => {
    const [base, shift] = [leader.constraints[j]!, shifts[j]!];
    const variance = base.variance + shift.variance;
    const isBetter = own.variance > 0 ? variance <= own.variance / 2 : shift.variance === 0 && base.value <= 0;
    if (shift.freedom === 0 || base.freedom === 0 || !isBetter) return own;
    const total = addedMeans(base, withUnseenEvents(shift, own), 1);
    const worth = own.variance > 0 ? Math.min(base.work, (own.work * own.variance) / total.variance) : own.work;
    return revised(total, Math.max(own.work, worth));
  });
}

/** Reads the replies to `planComparison`. A rival at which the model failed is `undefined`. */
export function afterComparison(
  leader: Candidate,
  rivals: readonly Rival[],
  [first, ...replies]: readonly Reply[],
  ground: Ground,
): { leader: Candidate; rivals: (Rival | undefined)[] } {
  const base = judgedPart(first!, leader.prices, leader.prices, ground);
  const compared = rivals.map((rival, k): Rival | undefined => {
    const reply = replies[k]!;
    if (reply.failure) return undefined;
    const prices = rival.tuning ? rival.prices : leader.prices;
    const difference = addPaired([judgedPart(reply, prices, leader.prices, ground), base], [1, -1]);
    const [excess, ...shifts] = [rival.excess, ...rival.shifts].map((earlier, q) =>
      pooled(earlier, runningMeanOf(difference, q, reply.work, ROUNDING * Math.abs(base.value[q]!))),
    ) as [RunningMean, ...RunningMean[]];
    const share = Math.min(1, reply.work / excess.work);
    return {
      ...recorded(rival, reply, ground),
      theta: reply.theta,
      prices,
      excess,
      shifts,
      regret: rival.regret + share * ((rival.tuning?.regret ?? 0) - rival.regret),
    };
  });
  const measured = recorded(leader, first!, ground);
  const all = [measured, ...compared.filter((rival) => rival !== undefined)];
  const spreads = leader.constraints.map(({ atLimit }, j) =>
    all.reduce((known, { constraints }) => nearerLimit(known, constraints[j]!), atLimit),
  );
  const informed = <Own extends Candidate>(own: Own): Own => ({
    ...own,
    constraints: own.constraints.map((mean, j) => revised(mean, mean.work, spreads[j]!)),
  });
  return { leader: informed(measured), rivals: compared.map((rival) => rival && informed(rival)) };
}

/** The field once a rival has taken the lead. Differences from the old leader carry over through its own. */
export function crowned(
  winner: Rival,
  leader: Candidate,
  rivals: readonly Rival[],
  ground: Ground,
): { leader: Candidate; rivals: Rival[] } {
  const { role, excess, shifts, regret, ...candidate } = winner;
  const levelWith = ({ work, freedom }: RunningMean) => ({ ...UNMEASURED, work, freedom });
  const former = {
    ...unpaired(leader, "scout"),
    excess: levelWith(excess),
    shifts: shifts.map(levelWith),
    regret: leader.tuning?.regret ?? 0,
  };
  const key = keyOf(ground, winner.theta);
  const rebased = [former, ...rivals.filter(({ theta }) => keyOf(ground, theta) !== key)].map((rival): Rival => {
    if (rival.excess.work === 0) return { ...rival, role: "scout" };
    const own = rival.shifts.map((shift, j) => addedMeans(shift, shifts[j]!, -1));
    return { ...rival, role: "scout", excess: addedMeans(rival.excess, excess, -1), shifts: own };
  });
  return { leader: { ...candidate, constraints: constraintsOf(winner, leader) }, rivals: rebased };
}
