import { range, Z95 } from "@monro/statistics";
import { around, type Figure, halfWidthOf, holding, rangeFigure, unknownFigure } from "../../driver/figure.ts";
import type { Standing as Status } from "../../driver/finding.ts";
import type { Answer } from "../../driver/search-method.ts";
import { SAFETY } from "../../driver/task.ts";
import { along, minus, type Vector } from "../../geometry/vectors.ts";
import type { Rival } from "./candidate.ts";
import { type Field, isBeyondDoubt, isLive, type Side, type Standing, sidesOf, standingsOf } from "./field.ts";
import type { Ground } from "./ground.ts";
import { stepsBetween } from "./moves.ts";
import { freedomIn, stderrOf } from "./running-mean.ts";
import type { RetrospectiveSearch } from "./search.ts";
import { innerAnswer } from "./tuning.ts";
import { breachOf } from "./verdict.ts";

/** For each free coordinate, the values that the contenders have and those that are untried. */
function figuresOf(field: Field, contenders: readonly Standing[], sides: readonly Side[], ground: Ground): Figure[] {
  const { leader, posted, isSurveyed } = field;
  return ground.free.map((position, k) => {
    const { min, max, choices } = ground.task.coordinates[position]!;
    const own = leader.theta[position]!;
    if (!choices) {
      const [below, above] = sides.slice(2 * k, 2 * k + 2).map(({ wall }) => wall - 1);
      return isSurveyed ? rangeFigure(own, own - below!, own + above!) : rangeFigure(own, min, max);
    }
    const ranked = contenders.toSorted((a, b) => a.against - b.against).map(({ rival }) => rival.theta[position]!);
    const untried = range(0, choices.length).filter((value) => !(isSurveyed && posted[k]!.includes(value)));
    const values = [...new Set([own, ...ranked, ...untried])];
    return { ...rangeFigure(own, Math.min(...values), Math.max(...values)), contenders: values };
  });
}

/**
 * Points whose reals stand for the best ones at the ends of the whole numbers' intervals. Where an end has had no search of
 * its own, the nearest rival beyond it stands in. Failing that, the farthest before it is extended in a line from the
 * leader. Failing that too, nothing is known of them, and there is no list.
 */
function endsOf(field: Field, sides: readonly Side[], ground: Ground): Vector[] | undefined {
  const { theta } = field.leader;
  const tuned = field.rivals.filter(({ tuning }) => tuning?.isReady).map((rival) => minus(rival.theta, theta));
  const ends = sides
    .filter(({ wall, farthest }) => wall > 1 && !farthest?.isTie)
    .map(({ k, sign, wall }) => {
      const distanceOf = (move: Vector) => sign * move[ground.free[k]!]!;
      const outward = tuned.filter((move) => distanceOf(move) > 0).sort((a, b) => distanceOf(a) - distanceOf(b));
      const move = outward.find((own) => distanceOf(own) >= wall - 1) ?? outward.at(-1);
      return move && wall < Infinity ? along(theta, move, Math.max(1, (wall - 1) / distanceOf(move))) : undefined;
    });
  return ends.every((end) => end !== undefined) ? ends : undefined;
}

/**
 * A leader that meets a constraint by a small margin may owe that to one of the run's many looks at it. Its dearer
 * neighbours that may meet the constraints then stay in the intervals.
 */
function fallbacksOf({ leader }: Field, standings: readonly Standing[], ground: Ground): Rival[] {
  if (isBeyondDoubt(leader) || ground.movesChoices) return [];
  const isNext = ({ theta }: Rival) => stepsBetween(ground, leader.theta, theta).every((step) => Math.abs(step) <= 1);
  return standings
    .map(({ rival }) => rival)
    .filter((rival) => rival.role === "axis" && rival.excess.value > 0 && breachOf(rival) <= 0 && isNext(rival));
}

/** How far the best objective may lie below the leader's, and above it if the leader turns out to break a constraint. */
function doubtOf({ leader }: Field, contenders: readonly Standing[]): [below: number, above: number] {
  const measured = contenders.map(({ rival }) => rival).filter(({ excess }) => excess.freedom > 0);
  // One that has had few runs beside the others is a contender only for want of them, and its error says nothing.
  const most = Math.max(...measured.map(({ excess }) => excess.work));
  const gains = measured.map(
    ({ excess, regret }) => Z95 * stderrOf(excess) * Math.sqrt(excess.work / most) + Z95 ** 2 * regret - excess.value,
  );
  const dearer = measured.map(({ excess }) => excess.value);
  const mayBreak = breachOf(leader) > -SAFETY;
  return [Math.max(0, ...gains), mayBreak ? Math.max(0, ...dearer) : 0];
}

/**
 * The objective and the means come from the leader's inner search, so the luck that won it the lead is not in them.
 * Without reals, its constraints are given as all its runs have measured them, which is what the choice rests on.
 */
function quantitiesOf(
  { leader }: Field,
  { quantities, drifting }: Answer,
  { noisy, innerCount }: Ground,
): Answer["quantities"] {
  if (!quantities || drifting || innerCount > 0) return quantities;
  return quantities.map((figure, q) => {
    const mean = leader.constraints[noisy.indexOf(q - 1)];
    return mean
      ? {
          ...figure,
          value: mean.value,
          stderr: Math.sqrt(mean.variance) || stderrOf(mean),
          freedom: freedomIn(mean),
          bias: 0,
        }
      : figure;
  });
}

/** A constraint that is still in doubt after so many replications, or steps of a chain, is very near its limit or rare. */
const LONG_DOUBT = { replications: 2e5, chain: 4e6 };

/** Whether a long run has left a constraint in doubt. The answer may be a whole step worse until that is settled. */
function restsOnRareEvents(
  { leader, spent }: Field,
  standings: readonly Standing[],
  { task, innerCount }: Ground,
): boolean {
  const candidates = [leader, ...standings.filter(isLive).map(({ rival }) => rival)];
  return (
    innerCount === 0 && spent >= LONG_DOUBT[task.longRun ? "chain" : "replications"] && !candidates.every(isBeyondDoubt)
  );
}

export function answerOf(search: RetrospectiveSearch, ground: Ground): Answer {
  const { task, free } = ground;
  const { leader, descent, isSurveyed } = search;
  const inner = innerAnswer(leader, ground);
  const standings = descent ? [] : standingsOf(search, ground);
  const contenders = standings.filter(({ isPlausible }) => isPlausible);
  const fallbacks = fallbacksOf(search, standings, ground);
  const sidesAmong = (some: readonly Standing[]) => (ground.movesChoices ? [] : sidesOf(search, some, ground));
  const sides = sidesAmong(contenders);
  const own = figuresOf(search, contenders, sides, ground).map((figure, k) =>
    holding(
      figure,
      fallbacks.map(({ theta }) => theta[free[k]!]!),
    ),
  );
  const open = standings.filter(({ isOpen }) => isOpen);
  const unbeaten = figuresOf(search, open, sidesAmong(open), ground);
  const tuned = contenders.filter(({ rival }) => rival.tuning?.isReady).map(({ rival }) => rival.theta);
  const ends = task.dimension > 0 ? endsOf(search, sides, ground) : [];
  const positions = range(0, task.coordinates.length - task.inputCovariance.length);
  const innerFigure = (position: number) => {
    const figure = inner.point[position] ?? rangeFigure(leader.theta[position]!, 0, 0);
    const at = (points: readonly Vector[]) => points.map((theta) => theta[position]!);
    if (position >= task.dimension) return holding(figure, at(tuned));
    return ends ? holding(figure, around(figure, at([...tuned, ...ends]))) : unknownFigure(figure.value);
  };
  const point = positions.map((position) => own[free.indexOf(position)] ?? innerFigure(position));

  const isComplete =
    isSurveyed && standings.every(({ rival, isUntuned, isTie }) => rival.excess.work > 0 && (isTie || !isUntuned));
  const areAllTies = isComplete && !standings.some(isLive);
  const isFirm = (figure: Figure, k: number) => halfWidthOf(figure) > 0 || halfWidthOf(unbeaten[k]!) === 0;
  const statusOf = (position: number): Status =>
    free.includes(position)
      ? areAllTies && halfWidthOf(point[position]!) > 0
        ? "tied"
        : "free"
      : (inner.standings[position] ?? "free");
  const [below, above] = doubtOf(search, contenders);
  const [innerBelow, innerAbove] = inner.objectiveDoubt ?? [0, 0];
  return {
    ...inner,
    point,
    standings: positions.map(statusOf),
    quantities: quantitiesOf(search, inner, ground),
    steady: inner.steady && isSurveyed,
    regret: inner.regret + below / Z95 ** 2,
    objectiveDoubt: [
      Math.max(below, innerBelow),
      Math.max(above, innerAbove, ...fallbacks.map(({ excess }) => excess.value)),
    ],
    isDecided: inner.isDecided && isComplete && isBeyondDoubt(leader) && own.every(isFirm),
    isCostly: inner.isCostly || restsOnRareEvents(search, standings, ground),
    isConverged: areAllTies && inner.isConverged === true,
  };
}
