import type { Vector } from "../../geometry/vectors.ts";
import { type Figure, halfWidthOf, rangeFigure } from "../figure.ts";
import type { Finding } from "../finding.ts";
import { positionsOf, type Setting } from "../task.ts";
import { findingOf, stagesOf } from "../track/track.ts";
import { type Climb, fieldOf, leaderOf } from "./climb.ts";
import { isSame } from "./duels.ts";
import { rangesOf } from "./rivals.ts";

/** A climb's finding, whose point goes on with the integers. */
export interface Answer extends Finding {
  /** The whole theta there, inputs too. */
  readonly theta: Vector;
  readonly stages: number;
  /**
   * Whether each integer whose interval is a single value has beaten its rivals decisively. A run looks at its duels many
   * times, and sooner or later luck takes a near tie out of a 95% interval.
   */
  readonly isDecided: boolean;
}

/** Widens a figure to hold the values of the same parameter under other integers that may be the best. */
function covering(figure: Figure, others: readonly Figure[]): Figure {
  const half = halfWidthOf(figure);
  const middle = figure.value + figure.shift;
  const low = Math.min(middle - half, ...others.map(({ value }) => value));
  const high = Math.max(middle + half, ...others.map(({ value }) => value));
  if (half === Infinity || high - low <= 2 * half) return figure;
  return { ...figure, shift: (low + high) / 2 - figure.value, bias: figure.bias + (high - low) / 2 - half };
}

export function answerOf(climb: Climb, setting: Setting): Answer {
  const leader = leaderOf(climb);
  const finding = findingOf(leader, setting);
  const answer = {
    ...finding,
    theta: [...finding.point.map(({ value }) => value), ...leader.held],
    stages: stagesOf(leader),
    isDecided: true,
  };
  const integers = positionsOf(setting.task, "integer").length;
  if (integers === 0) return answer;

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
