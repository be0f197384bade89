import { SAFETY } from "../../driver/task.ts";
import { scaled, type Vector } from "../../geometry/vectors.ts";
import { type Rival, type Role, rivalsAt } from "./candidate.ts";
import {
  FIRST_SAMPLES,
  type Field,
  isBeyondDoubt,
  isLive,
  type Side,
  type Standing,
  sidesOf,
  standingsOf,
} from "./field.ts";
import { type Ground, isConstrained, keyOf, scaleAt, within } from "./ground.ts";
import { axisPoints, boxPoints, isEnumerable, jointPoints, stepped, stepsBetween, valuesBeside } from "./moves.ts";
import { correctionsOf, type Outlook, type Proposer, proposalsBy, proposerOf, type Recipe } from "./proposals.ts";
import { relaxedProposals } from "./relaxation.ts";
import { fitSurrogate } from "./surrogate.ts";
import { sweepPoints } from "./sweep.ts";
import { breachOf, DECISIVE } from "./verdict.ts";

/** So many values in a row are tried before a side counts as blocked: a constraint such as 3a + 5b = 40 skips some. */
const MOST_BLOCKED = 8;
/** Without a bound the contenders are followed to so many scales, or much further while no point meets the constraints. */
const [REACH, DESPERATE_REACH] = [4, 1024];
/** A wall is brought in until the gap before it is this share of the reach. More is not worth the rivals. */
const FINENESS = 1 / 4;
/** The distance of the next value tried, as a multiple of the reach: after a near rival, and after an exact tie. */
const [GROWTH, GROWTH_AFTER_TIE] = [2, 8];
/** Points are proposed again, and the bounds swept again, once the work has grown by these factors. */
const [REPROPOSE, RESWEEP] = [1.25, 2];
/** While a race is open, new rivals wait until their first comparison costs at most this share of the work so far. */
const AFFORDABLE = 1 / 3;
/** Beyond so many rivals, the oldest beaten scouts are forgotten. It bounds the size of a checkpoint. */
const MOST_RIVALS = 1200;

/** The benchmark `search` set them. */
const RECIPES: readonly Recipe[] = [
  { radius: 2, damping: 0, curved: true, margin: 0 },
  { radius: 1, damping: 1 / 3, curved: true, margin: 1 },
  { radius: 1, damping: 0, curved: false, margin: 1 },
  { radius: 2, damping: 1 / 16, curved: false, margin: 0 },
];

const PRECEDENCE: readonly Role[] = ["scout", "joint", "axis"];

/** Enters points in the race. One that is there already keeps its runs, and takes the weightier role. */
export function entered(field: Field, points: readonly Vector[], role: Role, ground: Ground): Field {
  const keys = new Set(points.map((theta) => keyOf(ground, theta)));
  const rivals = field.rivals.map((rival) =>
    PRECEDENCE.indexOf(rival.role) < PRECEDENCE.indexOf(role) && keys.has(keyOf(ground, rival.theta))
      ? { ...rival, role }
      : rival,
  );
  return { ...field, rivals: [...rivals, ...rivalsAt(points, role, [field.leader, ...rivals], ground)] };
}

/** For each whole number, the distance along its axis at which a difference has begun to show. */
export function stridesOf(field: Field, standings: readonly Standing[], ground: Ground): number[] {
  const open = standings.filter(({ rival, against, isTie }) => rival.role === "axis" && against < DECISIVE && !isTie);
  const lengths = ground.movesChoices
    ? []
    : sidesOf(field, open, ground).map(({ reach, wall }) => Math.min(wall, 2 * reach));
  return ground.free.map((_, k) => Math.max(1, ...lengths.slice(2 * k, 2 * k + 2)));
}

/** The surrogate of the axis moves within a stride. */
function outlookOf(field: Field, standings: readonly Standing[], ground: Ground): Outlook {
  const { leader, rivals } = field;
  const strides = stridesOf(field, standings, ground);
  const isNear = (step: number, k: number) => step !== 0 && (ground.movesChoices || Math.abs(step) <= strides[k]!);
  const near = rivals.filter(
    ({ role, theta }) => role === "axis" && stepsBetween(ground, leader.theta, theta).some(isNear),
  );
  return { leader, surrogate: fitSurrogate(leader, near, strides, ground), strides, known: rivals };
}

/** The points that the surrogate expects to beat the leader. */
export function proposalsFor(field: Field, ground: Ground): Vector[] {
  if (ground.free.length < 2 || isEnumerable(ground)) return [];
  const outlook = outlookOf(field, standingsOf(field, ground), ground);
  const isNear = ({ theta }: Rival) => {
    const lengths = stepsBetween(ground, field.leader.theta, theta).map(
      (step, k) => Math.abs(step) / outlook.strides[k]!,
    );
    return lengths.every((length) => length <= 1) && (lengths.length <= 4 || lengths.filter(Boolean).length <= 2);
  };
  const missed = field.rivals.filter(({ role }) => role === "scout").slice(-RECIPES.length);
  const relaxed = field.isSurveyed ? relaxedProposals(outlook, field.rivals.filter(isNear), ground) : [];
  return [...relaxed, ...proposalsBy(RECIPES, outlook, ground), ...correctionsOf(missed, 0, outlook, ground)];
}

/** A value of the kth free coordinate that is to be put to the test. `sign` is the way to go on if it is blocked. */
interface Level {
  readonly k: number;
  readonly value: number;
  readonly sign: number;
  /** A contender whose move may lead there. */
  readonly via?: Vector | undefined;
}

/**
 * Finds the best point that has a coordinate at a value, as a profile likelihood does: under constraints, the others must
 * be free to make up for it. Gives none where nothing ties the coordinates together.
 */
type Profile = (level: Level) => Vector[];

function profileOf(field: Field, standings: readonly Standing[], ground: Ground): Profile {
  if (!isConstrained(ground) || ground.free.length < 2) return () => [];
  let outlook: Outlook | undefined;
  const proposers = new Map<number, Proposer[]>();
  const shapes = ground.noisy.length > 0 && !ground.movesChoices ? [true, false] : [true];
  return ({ k, value }) => {
    outlook ??= outlookOf(field, standings, ground);
    const length = ground.movesChoices
      ? 1
      : Math.abs(value - field.leader.theta[ground.free[k]!]!) / outlook.strides[k]!;
    const radius = 2 ** Math.max(1, Math.ceil(Math.log2(length)));
    if (!proposers.has(radius))
      proposers.set(
        radius,
        shapes.map((curved) => proposerOf(outlook!, { radius, damping: 0, curved, margin: 0 }, ground)),
      );
    return proposers
      .get(radius)!
      .map((propose) => propose({ k, value }))
      .filter((theta) => theta !== undefined);
  };
}

/** Posts values. A blocked move rules nothing out, so the values beyond it are tried too. */
function withLevels(field: Field, levels: readonly Level[], profile: Profile, ground: Ground): Field {
  const { theta } = field.leader;
  const posted = field.posted.map((values) => [...values]);
  const [axes, joints]: [Vector[], Vector[]] = [[], []];
  for (const { k, value: first, sign, via } of levels) {
    const position = ground.free[k]!;
    for (let value = first; Math.abs(value - first) < MOST_BLOCKED; value += sign || Infinity) {
      if (within(ground, position, value) !== value) break;
      const onAxis = axisPoints(ground, theta, k, value);
      const steps = via && stepsBetween(ground, theta, via);
      const onward = steps ? stepped(ground, theta, scaled(steps, (value - theta[position]!) / steps[k]!)) : [];
      const others = [...onward, ...profile({ k, value, sign })];
      posted[k]!.push(value);
      axes.push(...onAxis);
      joints.push(...others);
      if ([...onAxis, ...others].some((point) => point[position] === value)) break;
    }
  }
  return entered(entered({ ...field, posted }, axes, "axis", ground), joints, "joint", ground);
}

function nearestLevels({ leader: { theta } }: Field, ground: Ground, strides?: Vector): Level[] {
  return ground.free.flatMap((position, k) =>
    [...new Set([1, strides?.[k] ?? 1])]
      .flatMap((stride) => valuesBeside(ground, theta, k, stride))
      .map((value) => ({ k, value, sign: ground.movesChoices ? 0 : Math.sign(value - theta[position]!) })),
  );
}

/** The next value to try on a side: outward until one is ruled out, then halfway back. */
function nextLevel(field: Field, { k, sign, farthest, reach, wall, isUnwalled }: Side, ground: Ground): Level[] {
  const { leader } = field;
  const own = leader.theta[ground.free[k]!]!;
  // One that is only waiting for its own search says nothing of what lies beyond it.
  if (!farthest || (farthest.isUntuned && farthest.against >= 1)) return [];
  const scale = Math.max(REACH, Math.abs(own), scaleAt(ground, ground.free[k]!));
  const most = wall < Infinity ? wall - 1 : Math.ceil(scale * (breachOf(leader) > 0 ? DESPERATE_REACH : REACH));
  const outward = Math.min(most, reach * (farthest.isTie ? GROWTH_AFTER_TIE : GROWTH));
  const inward = wall - reach > FINENESS * reach || farthest.isTie ? Math.floor((reach + wall) / 2) : reach;
  const distance = isUnwalled ? outward : inward;
  return distance > reach ? [{ k, value: own + sign * distance, sign, via: farthest.rival.theta }] : [];
}

/** The values that end the intervals, whose profiles are worth finding again as the surrogate improves. */
function wallLevels(field: Field, sides: readonly Side[], ground: Ground): Level[] {
  if (ground.movesChoices) return nearestLevels(field, ground);
  return sides
    .map(({ k, sign, wall }) => ({ k, sign, value: field.leader.theta[ground.free[k]!]! + sign * wall }))
    .filter(({ k, value }) => field.posted[k]!.includes(value));
}

function pruned(field: Field, standings: readonly Standing[]): Field {
  const spare = standings.filter(({ rival, isOpen }) => rival.role === "scout" && !isOpen).map(({ rival }) => rival);
  if (field.rivals.length <= MOST_RIVALS) return field;
  const dropped = new Set(spare.slice(0, Math.max(0, field.rivals.length - MOST_RIVALS)));
  return { ...field, rivals: field.rivals.filter((rival) => !dropped.has(rival)) };
}

/**
 * Adds the rivals that are due, once all have met the leader: its neighbours, then what the surrogate proposes, the joint
 * moves, the values that bound the intervals, and a sweep for a better point elsewhere.
 */
export function replenished(before: Field, ground: Ground): Field {
  const { leader, spent } = before;
  if (before.posted.every((values) => values.length === 0) && !before.isSurveyed) {
    const near = withLevels(before, nearestLevels(before, ground, before.strides), () => [], ground);
    const all = isEnumerable(ground) ? entered(near, boxPoints(ground, leader.theta), "axis", ground) : near;
    const opened = {
      ...all,
      isSurveyed: isEnumerable(ground) || ground.free.length === 1 || near.posted.flat().length === 0,
    };
    return replenished(opened, ground);
  }
  if (before.rivals.some(({ excess }) => excess.work === 0) || isEnumerable(ground)) return before;

  const standings = standingsOf(before, ground);
  let field = pruned(before, standings);
  if (spent >= REPROPOSE * field.proposedAt)
    field = { ...entered(field, proposalsFor(field, ground), "scout", ground), proposedAt: spent };
  const isRacing = standings.some(isLive);
  const affords = (count: number) => !isRacing || count * FIRST_SAMPLES * ground.unit <= AFFORDABLE * spent;
  const profile = profileOf(field, standings, ground);
  if (!field.isSurveyed) {
    const [joints, levels] = [jointPoints(ground, leader.theta), nearestLevels(field, ground)];
    const count = joints.length + levels.length;
    // The survey is lost if the leader falls, so a rival that seems better first gets half the work that it would take.
    const isChallenged = standings.some(
      ({ against, rival }) => against < -1 && rival.excess.work < (count * FIRST_SAMPLES * ground.unit) / 2,
    );
    if (isChallenged || !affords(count)) return field;
    return { ...entered(withLevels(field, levels, profile, ground), joints, "joint", ground), isSurveyed: true };
  }

  const sides = ground.movesChoices
    ? []
    : sidesOf(
        field,
        standings.filter(({ isPlausible }) => isPlausible),
        ground,
      );
  // A contender that has had few runs may be one only for want of them, and is not followed yet.
  const most = Math.max(...standings.filter(isLive).map(({ rival }) => rival.excess.work));
  const levels = sides
    .filter(({ farthest }) => farthest && (farthest.isTie || farthest.rival.excess.work >= most / 16))
    .flatMap((side) => nextLevel(field, side, ground));
  if (levels.length > 0 && affords(4 * levels.length)) field = withLevels(field, levels, profile, ground);
  // While the leader may yet break a constraint, no dearer point can be ruled out, and a sweep would only thin the work.
  const isUnsure = breachOf(leader) > -SAFETY && !isBeyondDoubt(leader);
  if (isUnsure || spent < RESWEEP * field.sweptAt) return field;
  const scouts = [...wallLevels(field, sides, ground).flatMap(profile), ...sweepPoints(field, ground)];
  return { ...entered(field, scouts, "scout", ground), sweptAt: spent };
}
