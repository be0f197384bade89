import type { Vector } from "../../geometry/vectors.ts";
import { crowned, type Rival, rivalsAt } from "./candidate.ts";
import { type Field, fieldAround, standingsOf } from "./field.ts";
import { entered, proposalsFor, stridesOf } from "./frontier.ts";
import type { Ground } from "./ground.ts";
import { axisPoints, stepsBetween, valuesBeside } from "./moves.ts";
import { DECISIVE, judgeAgainst } from "./verdict.ts";

/** A clear win from so far away starts a new descent. */
const LONG_MOVE = 4;

/** What follows when a rival wins the race. */
export interface Succession {
  readonly field: Field;
  /** The move, where it was so long that a descent should go on from there. On one axis the race is as quick. */
  readonly leap: Vector | undefined;
  /** Whether the winner lay beyond a value that had been ruled out, so that the problem has several optima. */
  readonly hasCrossed: boolean;
}

function liesBeyondDefeat(winner: Rival, field: Field, ground: Ground): boolean {
  const move = stepsBetween(ground, field.leader.theta, winner.theta);
  const isBetween = (step: number, k: number) =>
    step === move[k] || (step * move[k]! > 0 && Math.abs(step) < Math.abs(move[k]!));
  return standingsOf(field, ground).some(
    ({ rival, isOpen }) =>
      !isOpen && rival.role === "axis" && stepsBetween(ground, field.leader.theta, rival.theta).every(isBetween),
  );
}

export function succession(before: Field, winner: Rival, ground: Ground, isEnding: boolean): Succession {
  const { leader, rivals, spent } = before;
  // The neighbours' runs are about to lose their meaning, so what they suggest is kept.
  const proposed = rivalsAt(proposalsFor(before, ground), "scout", [leader, ...rivals], ground);
  const after = crowned(winner, leader, [...rivals, ...proposed], ground);
  const move = ground.movesChoices ? ground.free.map(() => 0) : stepsBetween(ground, leader.theta, winner.theta);
  const isLeap = move.some((step) => Math.abs(step) >= LONG_MOVE) && judgeAgainst(leader)(winner).lead >= DECISIVE;
  const hasCrossed = isLeap && liesBeyondDefeat(winner, before, ground);

  if (isEnding && before.isSurveyed && !isLeap) {
    // No work is left to test the values anew, and what the old leader has ruled out stays ruled out.
    const near = ground.free.flatMap((_, k) =>
      valuesBeside(ground, winner.theta, k, 1).flatMap((value) => axisPoints(ground, winner.theta, k, value)),
    );
    return { field: entered({ ...before, ...after }, near, "scout", ground), leap: undefined, hasCrossed };
  }
  const strides = stridesOf(before, standingsOf(before, ground), ground).map((stride, k) =>
    Math.max(stride, 2 * Math.abs(move[k]!)),
  );
  const field = { ...fieldAround(after, { spent, sweptAt: isLeap ? 0 : before.sweptAt }, ground), strides };
  return { field, leap: isLeap && !isEnding && move.length > 1 ? move : undefined, hasCrossed };
}
