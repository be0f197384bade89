import { range, sum } from "@monro/statistics";
import { exactRows, following, withValues } from "../../driver/lattice.ts";
import { SAFETY } from "../../driver/task.ts";
import { type Option, optionOf, solveProgram } from "../../geometry/integer-program.ts";
import { dot, minus, type Vector } from "../../geometry/vectors.ts";
import { type Candidate, constraintsOf, type Rival } from "./candidate.ts";
import { type Ground, keyOf, within } from "./ground.ts";
import { stderrOf } from "./running-mean.ts";
import type { Surrogate } from "./surrogate.ts";
import { breachOf } from "./verdict.ts";

/** One way to turn the surrogate into an integer program. Which is right is unknown, so the simulation tries several. */
export interface Recipe {
  /** The trust region, in strides. */
  readonly radius: number;
  /** What moving a stride costs, as a share of the steepest slope. It keeps the less promising coordinates still. */
  readonly damping: number;
  /** Curves suit constraints that add up over the coordinates, and planes those that depend on totals, as shifts do. */
  readonly curved: boolean;
  /** The standard errors by which the constraints on means are to be met. */
  readonly margin: number;
  /** The share of the room beyond that which a move may use, as in an interior-point method. All, unless given. */
  readonly spend?: number;
}

/** The leader's surroundings, as far as they have been measured. */
export interface Outlook {
  readonly leader: Candidate;
  readonly surrogate: Surrogate;
  readonly strides: Vector;
  /** Points that have been tried, and are not to be proposed again. */
  readonly known: readonly Rival[];
}

/** A constraint on a mean, with each coordinate's effect on it multiplied by a factor. */
interface Cut {
  readonly constraint: number;
  readonly factors: Vector;
}

/** The variance of a slope's own relative error, beside 1 for the error that a constraint's slopes share. */
const OWN_ERROR = 1 / 4;
const MOST_CUTS = 60;
/** The steps that the solver goes on without a gain: so many, and more for each coordinate. It trades CPU for quality. */
const [PATIENCE, PATIENCE_EACH] = [200, 6];
const PINNED_PATIENCE = 60;
/** A little damping breaks ties in favour of the leader. */
const LEAST_DAMPING = 1e-6;

/**
 * Cutting planes, after Atlason, Epelman and Henderson (2004). Where a point broke a constraint that the plane at the
 * leader allowed, a second plane passes through both, with the least change to the slopes. That saves measuring its own.
 */
function cutsOf({ leader, surrogate, known }: Outlook, { free }: Ground): Cut[] {
  const cuts = known
    .filter(({ role, excess }) => role !== "axis" && excess.value <= 0)
    .flatMap((rival) => {
      const [{ theta }, constraints] = [rival, constraintsOf(rival, leader)];
      const broken = [...constraints.keys()].filter((j) => constraints[j]!.value > stderrOf(constraints[j]!));
      const effects = broken.length > 0 ? free.map((position, k) => surrogate(k, theta[position]!, false)) : [];
      return broken.flatMap((constraint): Cut[] => {
        const parts = effects.map((effect) => effect[1 + constraint]!);
        const expected = leader.constraints[constraint]!.value + sum(parts);
        const spread = sum(parts) ** 2 + OWN_ERROR * dot(parts, parts);
        if (expected > 0 || spread === 0) return [];
        const surprise = (constraints[constraint]!.value - expected) / spread;
        return [{ constraint, factors: parts.map((part) => 1 + surprise * (sum(parts) + OWN_ERROR * part)) }];
      });
    });
  return cuts.slice(-MOST_CUTS);
}

/** The values that a coordinate may take, its own first: each within a short reach, or fractions of a long one. */
function valuesOf(ground: Ground, position: number, own: number, reach: number): number[] {
  const { choices } = ground.task.coordinates[position]!;
  const lengths = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1].map((share) => Math.ceil(share * reach));
  const values = choices ? range(0, choices.length) : lengths.flatMap((length) => [own - length, own + length]);
  return [...new Set([own, ...values.map((value) => within(ground, position, value))])];
}

/** Finds the best point that the surrogate knows of, with one free coordinate pinned to a value if that is given. */
export type Proposer = (pinned?: { readonly k: number; readonly value: number }) => Vector | undefined;

export function proposerOf(
  outlook: Outlook,
  { radius, damping, curved, margin, spend = 1 }: Recipe,
  ground: Ground,
): Proposer {
  const { leader, surrogate, strides, known } = outlook;
  const { task, free, movesChoices } = ground;
  const { theta, constraints, prices } = leader;
  const unpriced = [...constraints.keys()].filter((j) => !(prices[j]! > 0));
  const cuts = [
    ...unpriced.map((constraint) => ({ constraint, factors: free.map(() => 1) })),
    ...(curved ? [] : cutsOf(outlook, ground)),
  ];
  const exact = exactRows(task, theta);
  const roomIn = ({ constraint }: Cut) => {
    const stderr = stderrOf(constraints[constraint]!);
    const room = -constraints[constraint]!.value - (stderr < Infinity ? margin * stderr : 0);
    return Math.min(room, spend * room);
  };
  const limits = [...cuts.map(roomIn), ...exact.map((row) => -row)];

  const nearest = (k: number) => valuesOf(ground, free[k]!, theta[free[k]!]!, strides[k]!);
  const steepest = Math.max(...free.flatMap((_, k) => nearest(k).map((value) => -surrogate(k, value, true)[0]!))) || 1;
  const optionAt = (k: number, value: number): Option => {
    const [change, ...shifts] = surrogate(k, value, curved);
    const offset = value - theta[free[k]!]!;
    const length = movesChoices ? Math.sign(offset) : offset / strides[k]!;
    const loads = [
      ...cuts.map(({ constraint, factors }) => shifts[constraint]! * factors[k]!),
      ...minus(exactRows(task, theta.with(free[k]!, value)), exact),
    ];
    return optionOf(value, change! + (damping + LEAST_DAMPING) * steepest * length ** 2, loads);
  };
  const menus = free.map((position, k) =>
    valuesOf(ground, position, theta[position]!, radius * strides[k]!)
      .map((value) => optionAt(k, value))
      .filter(({ loads }, option) => option === 0 || loads.every(Number.isFinite)),
  );

  const tried = new Set([leader, ...known].map((candidate) => keyOf(ground, candidate.theta)));
  return (pinned) => {
    const picked = pinned
      ? solveProgram({ menus: menus.with(pinned.k, [optionAt(pinned.k, pinned.value)]), limits }, PINNED_PATIENCE)
      : solveProgram({ menus, limits }, PATIENCE + PATIENCE_EACH * free.length, (values) => tried.has(String(values)));
    const isGain = picked && (limits.some((limit) => limit < 0) || (picked.violation === 0 && picked.cost < 0));
    if (!(picked && (pinned || isGain))) return undefined;
    const partners = movesChoices ? [] : free.filter((_, k) => k !== pinned?.k);
    return following(task, withValues(theta, free, picked.values), partners);
  };
}

/** The points that some recipes expect to beat the leader. */
export function proposalsBy(recipes: readonly Recipe[], outlook: Outlook, ground: Ground): Vector[] {
  const distinct = recipes.filter(({ curved }) => curved || (ground.noisy.length > 0 && !ground.movesChoices));
  return distinct.map((recipe) => proposerOf(outlook, recipe, ground)()).filter((theta) => theta !== undefined);
}

/** A correction pays more for a move than it can gain by it, and so moves only as the constraints demand. */
const CORRECTIONS: readonly Recipe[] = [1.5, 3].map((margin) => ({ radius: 2, damping: 1.5, curved: true, margin }));
const MOST_CORRECTED = 2;

/**
 * Second-order corrections, as in sequential quadratic programming. A point that would beat the leader by more than
 * `gain`, but for a constraint on a mean, is moved back inside it from where it was measured. The optimum of a noisy
 * model is nearly always such a point, since it leans on every slope that came out too kind.
 */
export function correctionsOf(tried: readonly Rival[], gain: number, outlook: Outlook, ground: Ground): Vector[] {
  const { leader, surrogate } = outlook;
  const costAt = (theta: Vector) => sum(ground.free.map((position, k) => surrogate(k, theta[position]!, true)[0]!));
  const missed = tried
    .filter(({ excess }) => excess.value < -gain)
    .map((rival) => ({ ...rival, constraints: constraintsOf(rival, leader) }))
    .filter((rival) => breachOf(rival) > -SAFETY)
    .sort((a, b) => a.excess.value - b.excess.value);
  // The boldest are often past repair.
  const chosen = missed.slice(missed.length >> 2).slice(0, MOST_CORRECTED);
  return chosen.flatMap((centre) => {
    const recentred: Surrogate = (k, value, curved) =>
      minus(surrogate(k, value, curved), surrogate(k, centre.theta[ground.free[k]!]!, curved));
    const points = proposalsBy(CORRECTIONS, { ...outlook, leader: centre, surrogate: recentred, known: [] }, ground);
    return points.filter((theta) => centre.excess.value + costAt(theta) - costAt(centre.theta) < -gain);
  });
}
