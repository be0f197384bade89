import type { Warning } from "@monro/simulation";
import { sum } from "@monro/statistics";
import { around, type Figure, halfWidthOf, holding, rangeFigure, unknownFigure } from "../../driver/figure.ts";
import { isOnBound } from "../../driver/finding.ts";
import { listed, shown } from "../../driver/phrases.ts";
import type { Answer } from "../../driver/search-method.ts";
import { noisyConstraints, regionOf, type Setting } from "../../driver/task.ts";
import { type Misfit, misfitOf, NO_MISFIT } from "../newton/misfit.ts";
import { newtonMethod } from "../newton/newton.ts";
import { reducedBy } from "./reduced.ts";
import { ENOUGH_DESCENTS, needsScan } from "./schedule.ts";
import { type Continuous, isRoughIn } from "./state.ts";

/** That of Newton's method, which numbers only the coordinates that are not pinned. */
export function misfitIn({ local, pins }: Continuous, setting: Setting): Misfit {
  if (local.state.phase !== "refine") return NO_MISFIT;
  return misfitOf(local.state, regionOf(reducedBy(pins, setting).setting.task, local.held));
}

/** Whether slopes or values have shown a kink where Newton's method is at work. */
export function isKinkedIn(state: Continuous, setting: Setting): boolean {
  return state.suspects.length > 0 || misfitIn(state, setting).swings;
}

/** For each free coordinate, how far slight kinks may put the optimum from Newton's answer. Limits may fix that alone. */
function spacingsAt({ spacings }: Continuous, { multipliers, standings }: Answer, free: readonly number[]): number[] {
  const isVertex = multipliers.filter((multiplier) => multiplier !== 0).length >= free.length;
  return free.map((i, k) => (isVertex || isOnBound(standings[k]!) ? 0 : (spacings?.[i] ?? 0)));
}

export function answerOf(state: Continuous, setting: Setting): Answer {
  const { pins, rivals, local, pinning, fruitless } = state;
  const { setting: reduced, free, expand } = reducedBy(pins, setting);
  const own = newtonMethod.answer(local, reduced);
  const theta = expand(own.theta);
  const { swings, creeping } = misfitIn(state, setting);
  const spacings = spacingsAt(state, own, free);
  const point = theta.slice(0, setting.task.dimension).map((value, i): Figure => {
    const pin = pins.find(({ coordinate }) => coordinate === i);
    if (!pin) {
      const k = free.indexOf(i);
      // At a kink the sandwich formula does not hold.
      if (swings || creeping.includes(k)) return unknownFigure(value);
      const [figure, spacing] = [own.point[k]!, spacings[k]!];
      return spacing > 0 ? { ...figure, bias: figure.bias + spacing, spacing } : figure;
    }
    const followed = sum(
      free.map((j, k) => (pin.slopes?.[j] ? Math.abs(pin.slopes[j]) * halfWidthOf(own.point[k]!) : 0)),
    );
    const { min, max } = setting.task.coordinates[i]!;
    const [below, above] = pin.reach;
    if (below === null && above === null) return unknownFigure(value);
    return rangeFigure(
      value,
      below === null ? min : value - below - followed,
      above === null ? max : value + above + followed,
    );
  });
  const isRough = isRoughIn(state, setting);
  const isOnStairs = setting.hasSteps && pins.length < point.length;
  // On a staircase the slopes may have led away from the point that values chose.
  const left = isOnStairs && state.anchor ? [state.anchor] : [];
  // Nor can they carry a constraint across a stair to the answer.
  const hasSteppedLimit = isOnStairs && noisyConstraints(setting.task).length > 0;
  return {
    ...own,
    theta,
    point: point.map((figure, i) =>
      holding(figure, [
        ...around(
          figure,
          rivals.map((rival) => rival[i]!),
        ),
        ...left.map((anchor) => anchor[i]!),
        ...state.suspects.flatMap(({ coordinate, between }) => (coordinate === i ? between : [])),
      ]),
    ),
    standings: point.map((_, i) => own.standings[free.indexOf(i)] ?? "free"),
    steady: own.steady && pinning !== "new" && !swings,
    needsFreshRuns: state.suspects.length > 0 || (state.kinks > 0 && pins.length === 0) || hasSteppedLimit,
    isDecided: !isKinkedIn(state, setting) && (isRough ? fruitless >= ENOUGH_DESCENTS - 1 : !needsScan(state, setting)),
    isCostly: isRough,
    objectiveDoubt: [sum(pins.map(({ gain = 0 }) => gain)), 0],
  };
}

export function doubtsOf(state: Continuous, setting: Setting): Warning[] {
  const { coordinates, dimension, inputCovariance } = setting.task;
  const { pins, rivals, fruitless } = state;
  const axes = coordinates.slice(0, dimension);
  const isScanned = dimension === 1 && axes[0]!.max - axes[0]!.min < Infinity && fruitless >= ENOUGH_DESCENTS - 1;
  const place = (rival: readonly number[]) => listed(rival.map((value, i) => `${axes[i]!.label} = ${shown(value)}`));
  const { setting: reduced, free } = reducedBy(pins, setting);
  const own = newtonMethod.answer(state.local, reduced);
  const spaced = spacingsAt(state, own, free).flatMap((spacing, k) =>
    spacing > halfWidthOf(own.point[k]!)
      ? `${Number(spacing.toPrecision(1))} apart along ${axes[free[k]!]!.label}`
      : [],
  );
  const doubts = {
    "spaced-kinks":
      spaced.length > 0 &&
      `The objective has slight kinks about ${listed(spaced)}, as it has where a stock meets a whole demand. The optimum lies on one of them, so its interval reaches that far to each side, whatever the precision. If the parameter is a whole number, give it \`integer: true\`.`,
    "several-optima":
      rivals.length > 0 &&
      `Another optimum, at ${place(rivals[0]!)}, is as good as far as this run can tell, so the intervals hold both. Raise the budget if the choice matters.`,
    "local-optimum":
      isRoughIn(state, setting) &&
      !isScanned &&
      `The objective has kinks, steps or several optima, and this answer is only known to be the best nearby. ${fruitless > 0 ? "A search elsewhere found nothing better" : "The run ended before a search elsewhere could confirm it"}; a larger budget or more starts look further.`,
    "kink-ignores-inputs":
      pins.length > 0 &&
      inputCovariance.length > 0 &&
      `The best ${listed(pins.map(({ coordinate }) => axes[coordinate]!.label))} lies on a kink or a step, which was found for the inputs' stated values. The inputs' errors are not in its interval.`,
  };
  return Object.entries(doubts).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}
