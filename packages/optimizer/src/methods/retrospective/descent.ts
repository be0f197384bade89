import { Z95 } from "@monro/statistics";
import { along, scaled, type Vector } from "../../geometry/vectors.ts";
import { type Candidate, type Rival, rivalsAt } from "./candidate.ts";
import { type Ground, scaleAt } from "./ground.ts";
import { axisPoints, stepped, stepsBetween, valuesBeside } from "./moves.ts";
import { correctionsOf, type Outlook, proposalsBy, type Recipe } from "./proposals.ts";
import { coupledPairs, crossPoints, relaxedProposals } from "./relaxation.ts";
import { revised } from "./running-mean.ts";
import { fitSurrogate, STRAIGHT } from "./surrogate.ts";
import { DECISIVE, judgeAgainst, winnerAmong } from "./verdict.ts";

/**
 * The first stage, which travels. A poll measures the leader's neighbours a stride away, and a step tries on fresh runs
 * the points that a model fitted to them proposes. As in R-SPLINE (Wang, Pasupathy and Schmeiser, 2013), it begins with
 * one common replication a point, and takes more only when noise is what holds it up.
 */
export interface Descent {
  readonly phase: "opening" | "poll" | "step" | "correction";
  /** Those of the next round. */
  readonly rivals: readonly Rival[];
  /** The axis moves of the latest poll. */
  readonly axes: readonly Rival[];
  /** The points of earlier rounds, which are fitted too while noise is the obstacle. */
  readonly earlier: readonly Rival[];
  /** A power of two for each free coordinate, so that moves of different ones can cancel in a sum. */
  readonly strides: Vector;
  /** The samples at each point of a poll. */
  readonly samples: number;
  /** The samples at each point of the next step, unless that is below the least. */
  readonly stepSamples: number;
  /** The latest move. */
  readonly momentum: Vector | null;
  /** The points polled so far. A poll that the budget cuts short goes on where the last one ended. */
  readonly polled: number;
  /** The points polled at a curved objective since pairs of moves last were, which buy those their next turn. */
  readonly credit: number;
  /** How many steps have failed for want of samples. */
  readonly stalls: number;
}

/** The first stride as a share of a coordinate's scale: long enough to show through the noise of one replication. */
const FIRST_STRIDE = 1 / 4;
/** The least samples of a step. It must tell an error, and a margin from a constraint takes more than a difference. */
const LEAST_STEP = { free: 4, constrained: 8 };
/** A step is taken on a lead of so many standard errors. Where it restarts a search for the reals, it needs more. */
const LEAD = { alone: 0.4, nested: Z95 };
/** A descent can come back from a point that breaks a constraint, so it asks for less proof than the race that follows it. */
const CAUTION = 1 / 2;
/**
 * After so many stalls, ranking and selection takes over, since it keeps its runs. At long strides in several coordinates
 * it has too many rivals to be efficient, so there the descent goes on until a poll has so many samples a point.
 */
const [MOST_STALLS, MOST_SAMPLES] = [2, 256];
/** A poll takes at least this share of the work so far, lest rounds be too many. */
const LEAST_SHARE = 1 / 16;
/** The points of so many rounds are kept, and fitted while they lie within so many strides. */
const [KEPT_ROUNDS, NEAR] = [4, 3];
/** Among several noisy coordinates the descent goes on to so many samples a point: its fit makes more of few than a race. */
const LEAST_FINAL = 32;
/** A step also tries so many of the best points of its poll. */
const POLL_WINNERS = 2;

/** From bold to timid. The benchmarks `search` and `simopt` set them. */
const RECIPES: readonly Recipe[] = [
  { radius: 4, damping: 0, curved: true, margin: 1, spend: 1 / 2 },
  { radius: 1, damping: 0, curved: true, margin: 1, spend: 1 / 8 },
  { radius: 2, damping: 1 / 4, curved: true, margin: 2 },
  { radius: 1, damping: 2 / 3, curved: true, margin: 1, spend: 1 / 3 },
  { radius: 1, damping: 0, curved: false, margin: 2 },
  { radius: 2, damping: 1 / 8, curved: false, margin: 2 },
];

const powerOfTwoIn = (length: number): number => 2 ** Math.floor(Math.log2(Math.max(1, length)));

/** One side of every coordinate comes before any other side, so that a part of a poll still gives slopes. */
function withPoll(descent: Descent, leader: Candidate, ground: Ground): Descent {
  const { strides, polled } = descent;
  const lists = strides.map((stride, k) =>
    valuesBeside(ground, leader.theta, k, stride).flatMap((value) => axisPoints(ground, leader.theta, k, value)),
  );
  const turned = lists.map((_, k) => lists[(k + polled) % lists.length]!);
  const points = [...turned.flatMap((list) => list.slice(0, 1)), ...turned.flatMap((list) => list.slice(1))];
  const axes = rivalsAt(points, "axis", [leader], ground);
  // Most of the way can be made without pairs, so they get a third of the points at most, unless they led to the last move.
  const crosses = coupledPairs(ground).length <= descent.credit / 2 ? crossPoints(ground, leader.theta, strides) : [];
  return { ...descent, phase: "poll", rivals: [...axes, ...rivalsAt(crosses, "joint", [leader, ...axes], ground)] };
}

/**
 * A descent from the start opens by moving all whole numbers together, which costs little however many they are. One
 * that follows a long move goes on at strides of its size.
 */
export function openDescent(leader: Candidate, ground: Ground, move?: Vector): Descent {
  const { free, movesChoices } = ground;
  const lengthOf = (position: number, k: number) =>
    move ? Math.abs(move[k]!) / 2 : FIRST_STRIDE * scaleAt(ground, position);
  const strides = free.map((position, k) => (movesChoices ? 1 : powerOfTwoIn(lengthOf(position, k))));
  const lengths = move || movesChoices || free.length < 3 ? [] : [-8, -2, 2, 8];
  const points = lengths.flatMap((length) => stepped(ground, leader.theta, scaled(strides, length)));
  const rivals = rivalsAt(points, "scout", [leader], ground);
  const descent = {
    phase: "opening",
    rivals,
    strides,
    samples: 1,
    stepSamples: 0,
    momentum: null,
    polled: 0,
    credit: 0,
    axes: [],
    earlier: [],
    stalls: 0,
  } as const;
  return rivals.length > 0 ? descent : withPoll(descent, leader, ground);
}

/** The samples at each point of the next round. */
export function samplesOf({ phase, rivals, samples, stepSamples }: Descent, spent: number, ground: Ground): number {
  const least = LEAST_STEP[ground.noisy.length > 0 ? "constrained" : "free"];
  if (phase !== "poll") return Math.ceil(Math.max(least, stepSamples));
  const share = (LEAST_SHARE * spent) / ground.unit / (1 + rivals.length);
  return Math.round(Math.max(samples, ground.task.longRun || ground.noisy.length > 0 ? least / 2 : 1, share));
}

function isNoisy({ axes }: Descent): boolean {
  return axes.some(({ excess, shifts }) =>
    [excess, ...shifts].some(({ variance, freedom }) => variance > 0 || freedom === 0),
  );
}

function needsSamples(descent: Descent, { free }: Ground): boolean {
  return free.length > 1 && descent.samples < LEAST_FINAL && isNoisy(descent);
}

/** Halves the strides, or ends the descent where all are 1. */
function narrowed(descent: Descent, leader: Candidate, ground: Ground): Descent | null {
  if (descent.strides.every((stride) => stride === 1))
    return needsSamples(descent, ground)
      ? withPoll({ ...descent, samples: 2 * descent.samples }, leader, ground)
      : null;
  const strides = descent.strides.map((stride) => Math.ceil(stride / 2));
  return withPoll({ ...descent, strides, momentum: null }, leader, ground);
}

/** Those of the earlier points that the present fit can describe. */
function nearby({ earlier, strides }: Descent, leader: Candidate, ground: Ground): Rival[] {
  const isNear = (theta: Vector) =>
    stepsBetween(ground, leader.theta, theta).every((step, k) => Math.abs(step) <= NEAR * strides[k]!);
  return earlier.filter(({ theta, from }) => ground.movesChoices || (isNear(theta) && isNear(from!)));
}

/** Keeps the latest poll and step for the next fits. */
function remembering(descent: Descent, leader: Candidate, tried: readonly Rival[]): Descent {
  const latest = [...descent.axes, ...tried].map((rival) => ({ ...rival, from: leader.theta }));
  return { ...descent, earlier: [...descent.earlier, ...latest].slice(-KEPT_ROUNDS * latest.length) };
}

function outlookOf(descent: Descent, leader: Candidate, ground: Ground): Outlook {
  const { axes, strides } = descent;
  const surrogate = fitSurrogate(leader, [...axes, ...nearby(descent, leader, ground)], strides, ground);
  return { leader, surrogate, strides, known: [] };
}

/** The step that follows a poll of these rivals. */
export function afterPoll(
  descent: Descent,
  leader: Candidate,
  polled: readonly Rival[],
  ground: Ground,
): Descent | null {
  const { strides, momentum } = descent;
  const axes = polled.filter(({ role }) => role === "axis");
  const outlook = outlookOf({ ...descent, axes }, leader, ground);
  const relaxed =
    axes.length < polled.length
      ? relaxedProposals(outlook, [...polled, ...nearby(descent, leader, ground)], ground)
      : [];
  const proposals = [...relaxed, ...proposalsBy(RECIPES, outlook, ground)];
  const judge = judgeAgainst(leader, 0);
  const best = polled
    .filter((rival) => judge(rival).lead > 0 || (rival.excess.freedom === 0 && rival.excess.value < 0))
    .sort((a, b) => a.excess.value - b.excess.value)
    .slice(0, POLL_WINNERS)
    .map(({ theta }) => theta);
  // Steps across a valley alternate, and the sum of two runs along it (the pattern move of Hooke and Jeeves, 1961).
  const pattern =
    momentum && proposals[0] ? along(momentum, stepsBetween(ground, leader.theta, proposals[0])) : momentum;
  const onward = pattern ? [1, 3].flatMap((times) => stepped(ground, leader.theta, scaled(pattern, times))) : [];
  const scouts = rivalsAt([...proposals.slice(relaxed.length), ...best, ...onward], "scout", [leader], ground);
  const rivals = [...scouts, ...rivalsAt(relaxed, "joint", [leader, ...scouts], ground)];
  const samples = polled[0]!.excess.work / ground.unit;
  const isCurved =
    !ground.movesChoices &&
    ground.free.some((position, k) => {
      const [up, down] = [1, -1].map(
        (side) => outlook.surrogate(k, leader.theta[position]! + side * strides[k]!, true)[0]!,
      );
      return Math.abs(up! + down!) > STRAIGHT * Math.abs(up! - down!);
    });
  const next = {
    ...descent,
    samples,
    axes,
    credit: (axes.length < polled.length ? 0 : descent.credit) + (isCurved ? axes.length : 0),
    polled: descent.polled + polled.length,
  };
  // Whole numbers that have no effect here are left to the race, so that the reals get the work.
  if (ground.innerCount > 0 && polled.map(judge).every(({ isTie }) => isTie)) return null;
  if (rivals.length === 0) return narrowed(isNoisy(next) ? remembering(next, leader, []) : next, leader, ground);
  return {
    ...next,
    phase: "step",
    rivals,
    stepSamples: Math.max(samples, (samples * polled.length) / (4 * rivals.length)),
  };
}

/** The rival that a step moves to, if any. `caution` is the share that it allows for of the constraints' errors at their limits. */
export function winnerOfStep(
  leader: Candidate,
  tried: readonly Rival[],
  ground: Ground,
  caution = CAUTION,
): Rival | undefined {
  const hopeful = <Own extends Candidate>(own: Own): Own => ({
    ...own,
    constraints: own.constraints.map((mean) =>
      revised(mean, mean.work, mean.atLimit && { ...mean.atLimit, deviation: caution * mean.atLimit.deviation }),
    ),
  });
  const judge = judgeAgainst(hopeful(leader));
  return winnerAmong(
    tried,
    (rival) => judge(hopeful(rival)),
    () => LEAD[ground.innerCount > 0 ? "nested" : "alone"],
  );
}

/**
 * Far inside a constraint on a chance, a better point may lack only enough runs without an event. Where no point has won,
 * those that would by their own errors get as many runs again.
 */
export function withProofs(
  descent: Descent,
  leader: Candidate,
  tried: readonly Rival[],
  ground: Ground,
): Descent | undefined {
  if (ground.noisy.length === 0 || descent.phase === "opening" || winnerOfStep(leader, tried, ground)) return undefined;
  const rivals = tried.filter((rival) => rival.excess.freedom > 0 && winnerOfStep(leader, [rival], ground, 0));
  if (rivals.length === 0) return undefined;
  return { ...descent, rivals, stepSamples: Math.max(...rivals.map(({ excess }) => excess.work)) / ground.unit };
}

/** The round that follows a step whose best points broke a constraint on a mean, if they can be corrected. */
export function withCorrections(
  descent: Descent,
  leader: Candidate,
  tried: readonly Rival[],
  ground: Ground,
): Descent | undefined {
  if (descent.phase !== "step" || ground.noisy.length === 0) return undefined;
  const winner = winnerOfStep(leader, tried, ground);
  const points = correctionsOf(tried, -2 * (winner?.excess.value ?? 0), outlookOf(descent, leader, ground), ground);
  const rivals = rivalsAt(points, "scout", [leader, ...tried], ground);
  return rivals.length > 0
    ? { ...descent, phase: "correction", rivals: winner ? [...rivals, winner] : rivals }
    : undefined;
}

/** The poll around the winner of a step. A stride grows where the move outran it, and shrinks where it fell short. */
export function afterMove(
  descent: Descent,
  from: Candidate,
  winner: Rival,
  tried: readonly Rival[],
  ground: Ground,
): Descent {
  if (descent.phase === "opening") return withPoll(descent, winner, ground);
  const move = stepsBetween(ground, from.theta, winner.theta);
  const isClear = judgeAgainst(from)(winner).lead >= DECISIVE;
  const strides = descent.strides.map((stride, k) => {
    const length = ground.movesChoices ? 1 : Math.abs(move[k]!);
    return length >= 2 * stride ? 2 * stride : length < stride && isClear ? Math.ceil(stride / 2) : stride;
  });
  // Where one of many coordinates has beaten all that the surrogate proposed, noise has spoiled the surrogate.
  const isSpoiled = move.filter(Boolean).length < move.length / 8 && isNoisy(descent);
  const samples = descent.samples * (isSpoiled ? 2 : isClear ? 1 : Math.SQRT2);
  const credit = winner.role === "joint" ? 2 * coupledPairs(ground).length : descent.credit;
  const kept = isClear && !isSpoiled ? descent : remembering(descent, from, tried);
  return withPoll({ ...kept, strides, samples, credit, momentum: ground.movesChoices ? null : move }, winner, ground);
}

/** After a step that found nothing: more samples if noise may have hidden a gain, and otherwise shorter strides. */
export function afterFailure(
  before: Descent,
  leader: Candidate,
  tried: readonly Rival[],
  ground: Ground,
): Descent | null {
  if (before.phase === "opening") return withPoll(before, leader, ground);
  const descent = isNoisy(before) ? remembering(before, leader, tried) : before;
  const isOpen = tried.map(judgeAgainst(leader)).some(({ against, isTie }) => against < 1 && !isTie);
  if (!isOpen) return narrowed(descent, leader, ground);
  const stalled = { ...descent, samples: 2 * descent.samples, stalls: descent.stalls + 1, momentum: null };
  const isFine = descent.strides.every((stride) => stride === 1);
  const isSpent =
    ground.free.length === 1 || stalled.samples > MOST_SAMPLES || (isFine && !needsSamples(descent, ground));
  if (stalled.stalls > MOST_STALLS && isSpent) return null;
  // Under common numbers, four times the samples show a gain at half the stride.
  return stalled.stalls % 2 === 0 && !isFine ? narrowed(stalled, leader, ground) : withPoll(stalled, leader, ground);
}
