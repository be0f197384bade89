import { type Reply, type Request, smallWork, workOf } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import {
  afterComparison,
  candidateAt,
  crowned,
  outdated,
  placeOf,
  planComparison,
  type Rival,
  unpaired,
} from "./candidate.ts";
import {
  afterFailure,
  afterMove,
  afterPoll,
  type Descent,
  openDescent,
  samplesOf,
  winnerOfStep,
  withCorrections,
  withProofs,
} from "./descent.ts";
import { FIRST_SAMPLES, type Field, fieldAround, standingsOf } from "./field.ts";
import { replenished } from "./frontier.ts";
import { type Ground, keyOf } from "./ground.ts";
import { isEnumerable } from "./moves.ts";
import { challengerOf, MOST_TUNED, type Turn, turnOf } from "./selection.ts";
import { succession } from "./succession.ts";
import { afterTuning, hasShifted, hasStrayed, planTuning } from "./tuning.ts";

/** The search from one start: a descent while there is one, and then ranking and selection in the field. */
export interface RetrospectiveSearch extends Field {
  readonly descent: Descent | null;
  /** The work of the leaders' inner searches. */
  readonly innerSpent: number;
  /** Set once a better point has been found beyond one that was ruled out. */
  readonly hasSeveralOptima?: boolean;
}

/** During a descent the inner coordinates get work by their number, but at least this share. */
const LEAST_INNER_SHARE = 1 / 3;
/** An inner search has to find its scales anew after each move, so once begun it gets so many of its least probes. */
const LEAST_BURST = 16;
/** A poll that the budget cuts short leaves the rest of the room to its step. */
const POLL_SHARE = 0.7;
/** Under constraints on means, a descent stops for a last race that is about this share of its work. More travels less far. */
const PROOF_SHARE = 1 / 6;
/** The most that the first comparison of new rivals may take of the end of the budget. They serve the intervals, not the answer. */
const NEWCOMER_SHARE = 1 / 8;

export function withDescent(search: RetrospectiveSearch, descent: Descent | null, ground: Ground): RetrospectiveSearch {
  if (descent && descent.rivals.length > 0) return { ...search, descent };
  const strides = search.descent?.strides ?? search.strides;
  return { ...search, ...replenished({ ...search, strides }, ground), descent: null };
}

export function openSearch(theta: Vector, ground: Ground): RetrospectiveSearch {
  const leader = candidateAt(theta, ground);
  const search = {
    ...fieldAround({ leader, rivals: [] }, { spent: 0, sweptAt: 0 }, ground),
    descent: null,
    innerSpent: 0,
  };
  return withDescent(search, isEnumerable(ground) ? null : openDescent(leader, ground), ground);
}

function turnInDescent(search: RetrospectiveSearch, descent: Descent, ground: Ground, room = Infinity): Turn {
  const { leader, spent, innerSpent } = search;
  const { innerCount, free, unit } = ground;
  const share = Math.max(LEAST_INNER_SHARE, innerCount / (innerCount + free.length));
  const isInBurst = leader.tuning !== null && leader.tuning.spent < LEAST_BURST * smallWork(ground, "gradients");
  const mayTune = innerCount > 0 && descent.phase === "poll" && descent.polled > 0 && !leader.tuning?.isReady;
  if (mayTune && (isInBurst || innerSpent < share * spent)) return { kind: "leader" };

  const [spend, least] = descent.phase === "poll" ? [POLL_SHARE * room, unit] : [room, 2 * unit];
  const rivals = descent.rivals.slice(0, Math.max(0, Math.floor(spend / least) - 1));
  const work = Math.min(samplesOf(descent, spent, ground) * unit, Math.floor(spend / (1 + rivals.length)));
  const leavesStep = descent.phase !== "poll" || room - work * (1 + rivals.length) >= 4 * unit;
  return rivals.length > 0 && leavesStep ? { kind: "comparison", rivals, work } : { kind: "leader" };
}

function turnIn(search: RetrospectiveSearch, ground: Ground, room?: number): Turn {
  return search.descent ? turnInDescent(search, search.descent, ground, room) : turnOf(search, ground, room);
}

/** A rival's inner search starts where the leader's has got to. */
function tunable(rival: Rival, { leader }: Field, ground: Ground): Rival {
  return { ...rival, theta: placeOf(rival, leader, ground) };
}

/** The work that the end of the budget must leave. A descent's leader has yet to prove in a race that it meets the constraints. */
export function proofWork({ descent, spent }: RetrospectiveSearch, { noisy, innerCount }: Ground): number {
  return descent && noisy.length > 0 && innerCount === 0 ? PROOF_SHARE * spent : 0;
}

/** That last race is among the earlier leaders, the latest poll and what it proposed. */
function givenRoom(search: RetrospectiveSearch, ground: Ground, room: number | undefined): RetrospectiveSearch {
  const { descent } = search;
  if (room === undefined || !descent || descent.phase === "poll" || proofWork(search, ground) === 0) return search;
  const all = [...descent.rivals, ...search.rivals, ...descent.axes];
  return {
    ...search,
    descent: null,
    rivals: [...new Map(all.map((rival) => [keyOf(ground, rival.theta), rival])).values()],
  };
}

export function planSearch(saved: RetrospectiveSearch, ground: Ground, room?: number): Request {
  const search = givenRoom(saved, ground, room);
  const turn = turnIn(search, ground, room);
  if (turn.kind === "leader") return planTuning(search.leader, ground, room);
  if (turn.kind === "tuning") return turn.rivals.flatMap((rival) => planTuning(tunable(rival, search, ground), ground));
  return planComparison(search.leader, turn.rivals, turn.work, ground);
}

function afterDescending(search: RetrospectiveSearch, descent: Descent, tried: readonly Rival[], ground: Ground) {
  const { leader } = search;
  if (descent.phase === "poll") return withDescent(search, afterPoll(descent, leader, tried, ground), ground);
  const again = withProofs(descent, leader, tried, ground) ?? withCorrections(descent, leader, tried, ground);
  if (again) return withDescent(search, again, ground);
  const winner = winnerOfStep(leader, tried, ground);
  if (!winner) return withDescent(search, afterFailure(descent, leader, tried, ground), ground);
  const moved = { ...search, ...fieldAround(crowned(winner, leader, search.rivals, ground), search, ground) };
  return withDescent(moved, afterMove(descent, leader, winner, tried, ground), ground);
}

/** The race with the rivals that are due, unless they would only thin the end of the budget. */
function withRivals(search: RetrospectiveSearch, ground: Ground, room = Infinity): RetrospectiveSearch {
  const next = withDescent(search, null, ground);
  const work = (next.rivals.length - search.rivals.length) * FIRST_SAMPLES * ground.unit;
  return work <= NEWCOMER_SHARE * room ? next : search;
}

function afterSelecting(search: RetrospectiveSearch, ground: Ground, room: number | undefined): RetrospectiveSearch {
  const isEnding = room !== undefined;
  const winner = challengerOf(search, ground, isEnding);
  if (!winner || (ground.innerCount > 0 && !winner.tuning?.isReady)) return withRivals(search, ground, room);
  const { field, leap, hasCrossed } = succession(search, winner, ground, isEnding);
  const next = { ...search, ...field, hasSeveralOptima: search.hasSeveralOptima || hasCrossed };
  return leap ? withDescent(next, openDescent(field.leader, ground, leap), ground) : withRivals(next, ground, room);
}

function replaced(rivals: readonly Rival[], before: readonly Rival[], after: readonly (Rival | undefined)[]): Rival[] {
  const successors = new Map(before.map((rival, k) => [rival, after[k]]));
  return rivals
    .map((rival) => (successors.has(rival) ? successors.get(rival) : rival))
    .filter((rival) => rival !== undefined);
}

/** Drops the inner searches of the oldest beaten rivals, which are most of a checkpoint. They keep their reals. */
function lightened(field: Field, ground: Ground): Rival[] {
  const beaten = standingsOf(field, ground).filter(({ rival, isOpen }) => rival.tuning?.state && !isOpen);
  const oldest = beaten.slice(0, -MOST_TUNED).map(({ rival }) => rival);
  return replaced(
    field.rivals,
    oldest,
    oldest.map((rival) => ({ ...rival, tuning: { ...rival.tuning!, state: null } })),
  );
}

export function absorbSearch(
  saved: RetrospectiveSearch,
  replies: readonly Reply[],
  ground: Ground,
  room?: number,
): RetrospectiveSearch {
  const before = givenRoom(saved, ground, room);
  const turn = turnIn(before, ground, room);
  const search = { ...before, spent: before.spent + workOf(replies) };
  if (turn.kind === "leader") {
    const leader = afterTuning(before.leader, replies, ground, room);
    const isStale = hasShifted(before.leader, leader, ground) && room === undefined;
    const rivals = isStale ? search.rivals.map((rival) => unpaired(rival, rival.role)) : search.rivals;
    const next = { ...search, leader, rivals, innerSpent: search.innerSpent + workOf(replies) };
    return search.descent || ground.innerCount > 0 ? next : afterSelecting(next, ground, room);
  }
  if (turn.kind === "tuning") {
    const remaining = [...replies];
    const beaten = new Set(
      standingsOf(before, ground)
        .filter(({ isOpen }) => !isOpen)
        .map(({ rival }) => rival),
    );
    const tuned = turn.rivals.map((rival) => {
      const own = tunable(rival, before, ground);
      const after = afterTuning(own, remaining.splice(0, planTuning(own, ground).length), ground);
      if (hasShifted(own, after, ground)) return unpaired(after, after.role);
      return beaten.has(rival) && hasStrayed(own, after, ground) ? outdated(after) : after;
    });
    return { ...search, rivals: replaced(search.rivals, turn.rivals, tuned) };
  }
  const { leader, rivals } = afterComparison(before.leader, turn.rivals, replies, ground);
  if (search.descent)
    return afterDescending(
      { ...search, leader },
      search.descent,
      rivals.filter((rival) => rival !== undefined),
      ground,
    );
  const compared = { ...search, leader, rivals: replaced(search.rivals, turn.rivals, rivals) };
  return afterSelecting({ ...compared, rivals: lightened(compared, ground) }, ground, room);
}
