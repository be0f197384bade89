/**
 * The screening step of ranking and selection: the subset selection with paired differences of Nelson, Swann, Goldsman
 * and Song (2001), in which only a design that has been shown to be feasible may rule out another.
 *
 * The truly best design can be lost in three ways. One of its constraints seems broken; or a feasible rival seems
 * better; or an infeasible rival seems feasible. That is one one-sided test for each constraint and one for each rival,
 * so by Bonferroni's inequality each may err with a chance of `risk` over their number.
 */
import { freedomOf, type JointEstimate, range, studentBound, varianceOf } from "@monro/statistics";
import type { Entrant } from "./entrant.ts";

/** Each design meets only the best few. More would seldom drop another, and cost time as the square of their number. */
const JUDGES = 8;
/** What is allowed for rounding, so that an exact tie or a constraint that holds exactly is seen as one. */
const ROUNDING = 1e-12;

export interface Screening {
  /** The chance with which each test may err. */
  readonly risk: number;
  /** Whether an output that has always been 0, or 1, may yet be a rare event, so that nothing which reads it is known. */
  readonly isEarly: boolean;
}

/** 1 where a number is surely above the level, −1 where it is surely at or below it, and otherwise 0. */
function sideOf(joint: JointEstimate, at: number, level: number, risk: number): number {
  const [excess, freedom] = [joint.value[at]! - level, freedomOf(joint, at)];
  if (!(freedom > 0)) return 0;
  const stderr = Math.sqrt(varianceOf(joint, at));
  const margin = studentBound(risk, freedom) * stderr + joint.bias[at]!;
  return excess > margin ? 1 : excess + margin <= 0 ? -1 : 0;
}

const constraintsOf = ({ sampler }: Entrant): number[] => range(1, sampler.constraintNames.length);

/** Whether the estimates alone say that a design is feasible. */
export function seemsFeasible(entrant: Entrant): boolean {
  const { estimate, isSettled } = entrant;
  return isSettled && estimate !== undefined && constraintsOf(entrant).every((at) => estimate.value[at]! <= ROUNDING);
}

export function feasibilityOf(entrant: Entrant, { risk, isEarly }: Screening): "met" | "open" | "broken" {
  const { estimate, hasRunAway, isSettled } = entrant;
  if (hasRunAway) return "broken";
  if (!estimate || !isSettled) return "open";
  const blind = isEarly ? entrant.blindSpots() : [];
  const sides = constraintsOf(entrant).map((at) => (blind.includes(at) ? 0 : sideOf(estimate, at, ROUNDING, risk)));
  return sides.includes(1) ? "broken" : sides.includes(0) ? "open" : "met";
}

const signOf = ({ sampler }: Entrant): number => (sampler.problem.goal === "minimize" ? 1 : -1);

/** The best objective first. Of equal ones, the one that was given first. */
export function ranked(entrants: readonly Entrant[]): Entrant[] {
  const costs = new Map(entrants.map((one) => [one, one.estimate ? signOf(one) * one.estimate.value[0]! : Infinity]));
  return entrants.toSorted((a, b) => costs.get(a)! - costs.get(b)! || 0);
}

function beats(judge: Entrant, rival: Entrant, risk: number): boolean {
  if (!rival.estimate || ranked([rival, judge])[0] === rival) return false;
  const excess = signOf(judge) > 0 ? rival.minus(judge) : judge.minus(rival);
  return excess !== undefined && sideOf(excess, 0, ROUNDING * Math.abs(judge.estimate!.value[0]!), risk) > 0;
}

/** The designs that neither break a constraint nor lose to a feasible design, beyond doubt. */
export function screen(entrants: readonly Entrant[], screening: Screening): Entrant[] {
  const feasibility = new Map(entrants.map((entrant) => [entrant, feasibilityOf(entrant, screening)]));
  const isBlind = (entrant: Entrant): boolean => screening.isEarly && entrant.blindSpots().includes(0);
  const judges = ranked(entrants.filter((one) => feasibility.get(one) === "met" && !isBlind(one))).slice(0, JUDGES);
  const isBeaten = (rival: Entrant): boolean =>
    judges.some((judge) => judge !== rival && beats(judge, rival, screening.risk)) && !isBlind(rival);
  return entrants.filter((entrant) => feasibility.get(entrant) !== "broken" && !isBeaten(entrant));
}
