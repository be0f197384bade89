import { type Figure, halfWidthOf, rangeFigure } from "../../driver/figure.ts";
import { where } from "../../driver/phrases.ts";
import type { Answer, SearchMethod } from "../../driver/search-method.ts";
import { positionsOf, type Setting } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { findingOf, stagesOf } from "../newton/newton.ts";
import { absorbClimb, type Climb, fieldOf, leaderOf, openClimb, planClimb } from "./climb.ts";
import { isSame } from "./duels.ts";
import { rangesOf } from "./rivals.ts";

/** Widens a figure to hold the values of the same parameter under other integers that may be the best. */
function covering(figure: Figure, others: readonly Figure[]): Figure {
  const half = halfWidthOf(figure);
  const middle = figure.value + figure.shift;
  const low = Math.min(middle - half, ...others.map(({ value }) => value));
  const high = Math.max(middle + half, ...others.map(({ value }) => value));
  if (half === Infinity || high - low <= 2 * half) return figure;
  return { ...figure, shift: (low + high) / 2 - figure.value, bias: figure.bias + (high - low) / 2 - half };
}

function answerOf(climb: Climb, setting: Setting): Answer {
  const leader = leaderOf(climb);
  const finding = findingOf(leader, setting);
  const answer = {
    ...finding,
    theta: [...finding.point.map(({ value }) => value), ...leader.held],
    stages: stagesOf(leader),
    isDecided: true,
  };
  const integers = positionsOf(setting.task, "integer").length;

  const field = fieldOf(climb, setting);
  const isPlausible = (held: Vector) =>
    field.scores.some((score) => score.verdict.plausible && isSame(score.held, held));
  const others = climb.contenders.filter(({ held }) => isPlausible(held)).map((track) => findingOf(track, setting));
  const continuous = finding.point.map((figure, i) =>
    covering(
      figure,
      others.map(({ point }) => point[i]!),
    ),
  );
  const ranges = rangesOf(field, ({ plausible }) => plausible).slice(0, integers);
  const unbeaten = rangesOf(field, ({ outcome }) => outcome !== "beaten");
  return {
    ...answer,
    point: [...continuous, ...ranges.map(([low, high], k) => rangeFigure(leader.held[k]!, low, high))],
    isDecided: ranges.every(([low, high], k) => low < high || unbeaten[k]![0] === unbeaten[k]![1]),
  };
}

export const integerMethod: SearchMethod<Climb> = {
  name: "integers",
  open: openClimb,
  plan: planClimb,
  absorb: (climb, replies, setting, room) => absorbClimb(climb, replies, setting, room !== undefined),
  answer: answerOf,
  doubts(climb, setting) {
    const { task } = setting;
    const answer = answerOf(climb, setting);
    const names = where({ answer, task }, (figure, { kind }) => kind === "integer" && halfWidthOf(figure) > 0);
    const inDoubt = {
      code: "integer-in-doubt",
      message: `The best whole value of ${names} is not settled: this run could not tell the values in its interval apart. Raise the budget if the choice matters.`,
    };
    const ignoresInputs = {
      code: "integer-ignores-inputs",
      message:
        "The integers are the best for the inputs' stated values. The inputs' errors are in the other intervals, but not in theirs.",
    };
    return [...(names ? [inDoubt] : []), ...(task.inputCovariance.length > 0 ? [ignoresInputs] : [])];
  },
};
