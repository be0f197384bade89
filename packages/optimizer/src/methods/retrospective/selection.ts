import { SAFETY } from "../../driver/task.ts";
import { clamp } from "../../geometry/vectors.ts";
import type { Rival } from "./candidate.ts";
import { FIRST_SAMPLES, type Field, isBeyondDoubt, isLive, type Standing, standingsOf } from "./field.ts";
import type { Ground } from "./ground.ts";
import { isEnumerable, stepsBetween } from "./moves.ts";
import { among, DECISIVE, judgeAgainst, winnerAmong } from "./verdict.ts";

/** What the next round of ranking and selection does. */
export type Turn =
  | { readonly kind: "leader" }
  | { readonly kind: "tuning"; readonly rivals: readonly Rival[] }
  | { readonly kind: "comparison"; readonly rivals: readonly Rival[]; readonly work: number };

/** Rivals whose claims are within this factor of the strongest, and whose work is too, share a comparison. */
const SAME_ROUND = 2.5;
/** A comparison takes about this share of the work so far, but adds from half to three times what its rivals have had. */
const ROUND_SHARE = 1 / 12;
/** Joint moves are many, and mostly serve the intervals, so they get less than the rivals that may well be better. */
const JOINT_DELAY = 3;
/** A sample shows at most so much squared evidence, however small the variance that it has shown so far. */
const EVIDENCE_PER_SAMPLE = 8;
/** The most squared evidence in its favour that counts for a rival. More would starve those that began unluckily. */
const MOST_FAVOUR = 4;
/** The least share of the work that the leader's reals get. */
const LEADER_SHARE = 1 / 4;
/** Among few choices, a search that is still travelling keeps up with this share of the leader's. */
const EARLY_SHARE = 1 / 2;
/** While a race is open, a leader with nothing to tune is measured for this share of its closest rival's work. */
const MEASURED_SHARE = 1 / 4;
/** Under constraints on means it gets this share of all the work, since its runs serve to judge every rival. */
const BASE_SHARE = 1 / 8;
/** The inner searches that run side by side, and those of beaten rivals that are kept. */
export const MOST_TUNED = 16;
/** The lead in standard errors at which a lone rival takes over. More would keep a worse leader, and less would dither. */
const LEAD = 0.5;

function isNeighbour({ theta, role }: Rival, { leader }: Field, ground: Ground): boolean {
  return (
    role === "axis" &&
    (ground.movesChoices || stepsBetween(ground, leader.theta, theta).some((step) => Math.abs(step) === 1))
  );
}

/**
 * The work that a rival has had, times 1 + z² for the evidence z against it. The least has the strongest claim, so work
 * falls with the square of a gap, as in optimal computing budget allocation (Chen et al., 2000). The neighbours together
 * always get a fixed share, in case a rare event has yet to show. One that seems better than the leader gets more, so that
 * it can prove that beside the luck of the many others.
 */
function servedOf({ rival, against, isTie }: Standing, field: Field, ground: Ground): number {
  const { work } = rival.excess;
  const most = isNeighbour(rival, field, ground)
    ? DECISIVE ** 2 + 2 * ground.free.length
    : (EVIDENCE_PER_SAMPLE * work) / ground.unit;
  if (against < 0 && !isTie) return work / (1 + Math.min(MOST_FAVOUR, against ** 2));
  return (rival.role === "joint" ? JOINT_DELAY : 1) * work * (1 + Math.min(most, isTie ? Infinity : against ** 2));
}

function nextComparison(standings: readonly Standing[], field: Field, ground: Ground) {
  const claims = standings.map((standing) => ({
    standing,
    served: servedOf(standing, field, ground),
    had: standing.rival.excess.work,
  }));
  claims.sort((a, b) => a.served - b.served);
  const { served, had } = claims[0] ?? { served: Infinity, had: 0 };
  const entrants = claims
    .filter(
      (claim) => claim.served <= SAME_ROUND * served && claim.had <= SAME_ROUND * had && had <= SAME_ROUND * claim.had,
    )
    .map(({ standing }) => standing);
  const share = (ROUND_SHARE * field.spent) / (1 + entrants.length);
  const work = Math.max(FIRST_SAMPLES * ground.unit, had > 1 ? clamp(share, had / 2, 3 * had) : share / FIRST_SAMPLES);
  return { entrants, served, work: Math.ceil(work) };
}

/** The lead that a rival needs to take over. The luckiest of many needs more, and so does one that has had few runs. */
function leadNeeded(standings: readonly Standing[], isEnding: boolean): (rival: Rival) => number {
  const live = standings.filter(isLive);
  const most = Math.max(...standings.map(({ rival }) => rival.excess.work));
  const usual = isEnding ? LEAD / 2 : (LEAD + 2 * among(live.length, LEAD)) / 3;
  return ({ excess }) => (excess.work >= most / 2 ? usual : excess.work >= most / 16 ? DECISIVE : Infinity);
}

/** The rival that should take the lead, if any. Where there are reals, it must first have had its own. */
export function challengerOf(field: Field, ground: Ground, isEnding: boolean): Rival | undefined {
  const standings = standingsOf(field, ground);
  const safety = among(standings.filter(({ rival, isOpen }) => isOpen && rival.excess.value < 0).length, SAFETY);
  return winnerAmong(
    standings.filter(({ lead }) => lead > 0).map(({ rival }) => rival),
    judgeAgainst(field.leader, safety),
    leadNeeded(standings, isEnding),
  );
}

/** The rivals whose inner searches are due: one that would lead, any that waits to be judged, and those left behind. */
function dueForTuning(
  standings: readonly Standing[],
  entrants: readonly Standing[],
  field: Field,
  ground: Ground,
): Rival[] {
  const challenger = challengerOf(field, ground, false);
  if (challenger && !challenger.tuning?.isReady) return [challenger];
  const waiting = standings
    .filter(
      ({ rival, isUntuned, against }) =>
        isUntuned && (rival.tuning || against >= 1 || isNeighbour(rival, field, ground)),
    )
    .sort((a, b) => Number(b.rival.tuning !== null) - Number(a.rival.tuning !== null) || a.against - b.against);
  // A short search may be sure of the wrong place, so the neighbours keep a share of the leader's even once beaten.
  const shareOf = ({ tuning }: Rival) =>
    (field.leader.tuning?.spent ?? 0) *
    (tuning?.isEarly && isEnumerable(ground) ? EARLY_SHARE : 1 / (4 + 4 * ground.free.length));
  // Where the error of a rival's reals outweighs that of its comparisons, more comparisons would not settle it.
  const wanted = ({ excess, regret }: Rival) => excess.work * (regret ** 2 > excess.variance ? 2 : 1 / 2);
  const behind = [
    ...entrants.filter(({ rival, isOpen }) => isOpen && rival.tuning && rival.tuning.spent < wanted(rival)),
    ...standings.filter(
      ({ rival, isTie }) =>
        !isTie && rival.tuning && rival.tuning.spent < shareOf(rival) && isNeighbour(rival, field, ground),
    ),
  ];
  return [...new Set(waiting.length > 0 ? waiting : behind)].slice(0, MOST_TUNED).map(({ rival }) => rival);
}

/** The most promising part of a comparison that fits half the room, so that later rounds can narrow it down. */
function fitted(entrants: readonly Standing[], work: number, room: number, { unit }: Ground): Turn {
  const least = FIRST_SAMPLES * unit;
  const spend = room < 8 * least ? room : room / 2;
  const count = Math.min(entrants.length, Math.floor(spend / Math.max(least, work / 2)) - 1) || 1;
  const rivals = entrants
    .toSorted((a, b) => a.against - b.against)
    .slice(0, Math.max(1, count))
    .map(({ rival }) => rival);
  const each = Math.min(work, Math.floor(spend / (1 + rivals.length)));
  return each >= least / 2 ? { kind: "comparison", rivals, work: each } : { kind: "leader" };
}

/** Ranking and selection: the work goes to whatever leaves the choice of the best most in doubt. */
export function turnOf(field: Field, ground: Ground, room?: number): Turn {
  const { leader, spent } = field;
  const standings = standingsOf(field, ground);
  const own = leader.tuning?.spent ?? 0;
  const isRacing = standings.some(isLive);
  if (room !== undefined) {
    if (ground.innerCount > 0 || !isRacing) return { kind: "leader" };
    const { entrants, work } = nextComparison(standings.filter(isLive), field, ground);
    return fitted(entrants, work, room, ground);
  }

  const { entrants, served, work } = nextComparison(standings, field, ground);
  if (ground.innerCount === 0) {
    // A leader that may break a constraint is itself in the race.
    const share = isRacing && isBeyondDoubt(leader) ? MEASURED_SHARE : 1;
    const isDue =
      own + 4 * FIRST_SAMPLES * ground.unit <
      Math.max(share * served, ground.noisy.length > 0 ? BASE_SHARE * spent : 0);
    return isDue ? { kind: "leader" } : { kind: "comparison", rivals: entrants.map(({ rival }) => rival), work };
  }
  if (!leader.tuning?.isReady) return { kind: "leader" };
  const isScreening = entrants.some(({ rival }) => rival.excess.work <= 1 && !(rival.tuning && !rival.tuning.isReady));
  const due = isScreening ? [] : dueForTuning(standings, entrants, field, ground);
  if (due.length > 0) return { kind: "tuning", rivals: due };
  // A rival that is open only because its search is travelling needs no more comparisons.
  const isClose = standings.some((standing) => isLive(standing) && standing.against < DECISIVE);
  const isDue = served > 0 && (own < LEADER_SHARE * spent || (!isClose && own < served));
  return isDue ? { kind: "leader" } : { kind: "comparison", rivals: entrants.map(({ rival }) => rival), work };
}
