import { halfWidthOf } from "../../driver/figure.ts";
import type { Answer, SearchMethod } from "../../driver/search-method.ts";
import { type Reply, type Request, sampleWork, workOf } from "../../driver/task.ts";
import { type Candidate, candidateAt, recorded, type Tuning } from "./candidate.ts";
import type { Ground } from "./ground.ts";
import { isEnumerable } from "./moves.ts";

/**
 * A search is ready once it is steady after so many stages, and has had the least samples or steps of a chain, so that its
 * errors can be believed. One that never gets there, as where the system is unstable, is judged after the most of either.
 */
const [LEAST_STAGES, MOST_STAGES] = [2, 10];
const SAMPLES = { replications: { least: 200, most: 2e4 }, chain: { least: 5e4, most: 1e6 } };
/** A choice is first compared after this multiple of the least samples: soon where all are tried, so that a small budget sees each. */
const EARLY = { amongFew: 1 / 8, amongMany: 2 };

/** A candidate's inner search, which is opened when it is first needed. A rival's starts from the leader's result. */
export function innerSearch(candidate: Candidate, { methods, inner }: Ground): [SearchMethod, state: unknown] {
  const { tuning, theta } = candidate;
  if (tuning?.state) return [methods.methodNamed(tuning.method), tuning.state];
  const method = methods.methodFor(inner.task);
  return [method, method.open(theta, inner, "role" in candidate)];
}

export function innerAnswer(candidate: Candidate, ground: Ground): Answer {
  const [method, state] = innerSearch(candidate, ground);
  return method.answer(state, ground.inner);
}

export function planTuning(candidate: Candidate, ground: Ground, room?: number): Request {
  const [method, state] = innerSearch(candidate, ground);
  return method.plan(state, ground.inner, room);
}

function hasRealsAlone({ innerCount, task }: Ground): boolean {
  return innerCount > 0 && innerCount === task.dimension;
}

/** The candidate with an inner search, and what that has found. */
export function withTuning<Own extends Candidate>(
  candidate: Own,
  search: Pick<Tuning, "method" | "state" | "spent">,
  ground: Ground,
): Own {
  const { method, state, spent } = search;
  const { steady, stages, regret, theta, multipliers, quantities } = ground.methods
    .methodNamed(method)
    .answer(state, ground.inner);
  const { tuning } = candidate;
  // A search for reals that starts anew wanders at first, so the candidate is judged where it had arrived before.
  if (tuning?.isReady && !tuning.isEarly && stages < LEAST_STAGES && hasRealsAlone(ground))
    return { ...candidate, tuning: { ...tuning, ...search } };
  const { least, most } = SAMPLES[ground.task.longRun ? "chain" : "replications"];
  const samples = spent / sampleWork(ground);
  const hasArrived =
    (tuning?.isReady && !tuning.isEarly) ||
    (stages >= (steady ? LEAST_STAGES : MOST_STAGES) && samples >= least) ||
    samples >= most;
  // A whole search under each choice may outlast the budget, and the first choice must not win by default.
  const isEarly =
    !hasArrived && ground.movesChoices && samples >= EARLY[isEnumerable(ground) ? "amongFew" : "amongMany"] * least;
  const isHeld = (j: number) => steady && quantities && quantities[1 + j]!.value <= halfWidthOf(quantities[1 + j]!);
  return {
    ...candidate,
    theta,
    prices: ground.noisy.map((j) => (isHeld(j) ? (multipliers[j] ?? 0) : 0)),
    tuning: { ...search, isReady: hasArrived || isEarly, isEarly, regret: steady ? regret : 0 },
  };
}

/**
 * Whether earlier runs no longer describe a candidate: its search was still travelling, or has changed an integer. One
 * that is compared while it travels keeps its runs until its work has doubled.
 */
export function hasShifted(before: Candidate, after: Candidate, { task, innerCount }: Ground): boolean {
  const hasStepped = after.theta.some(
    (value, position) => position >= task.dimension && value !== before.theta[position],
  );
  const octaveOf = ({ tuning }: Candidate) => (tuning?.isEarly ? Math.floor(Math.log2(tuning.spent)) : undefined);
  return innerCount > 0 && (!before.tuning?.isReady || hasStepped || octaveOf(before) !== octaveOf(after));
}

/** Whether a round has moved a candidate's reals further than their errors allowed for, or with those unknown. */
export function hasStrayed(before: Candidate, after: Candidate, ground: Ground): boolean {
  const { point, steady } = innerAnswer(before, ground);
  return before.theta
    .slice(0, ground.task.dimension)
    .some((value, i) => Math.abs(after.theta[i]! - value) > (steady ? halfWidthOf(point[i]!) : 0));
}

/** Reads the replies to `planTuning`. */
export function afterTuning<Own extends Candidate>(
  before: Own,
  replies: readonly Reply[],
  ground: Ground,
  room?: number,
): Own {
  const [method, earlier] = innerSearch(before, ground);
  const state = method.absorb(earlier, replies, ground.inner, room);
  const after = withTuning(
    before,
    { method: method.name, state, spent: (before.tuning?.spent ?? 0) + workOf(replies) },
    ground,
  );
  // Where nothing is left to tune, the first probe measures the candidate itself.
  if (ground.innerCount === 0) return replies[0]!.estimate.freedom > 0 ? recorded(after, replies[0]!, ground) : after;
  const { constraints, drift } = hasShifted(before, after, ground) ? candidateAt(after.theta, ground) : after;
  // A search for whole numbers has its own record of the same point, which is often the longer one.
  const { leader } = state as { readonly leader?: Candidate };
  const longer = constraints.map((own, j) =>
    leader && leader.constraints[j]!.work > own.work ? leader.constraints[j]! : own,
  );
  return { ...after, constraints: longer, drift };
}
