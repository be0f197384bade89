import { allowedStep, halfwayToBounds, type Region } from "../geometry/region.ts";
import { diagonalMetric, filled, scaled, times, type Vector } from "../geometry/vectors.ts";
import type { GainRule } from "./gain-rule.ts";

export interface SignSearch {
  /** The length of each coordinate's next move. In the end, about its distance from the optimum. */
  readonly strides: Vector;
  /** Each coordinate's last move that was not 0. */
  readonly moves: Vector;
  /** How often each has turned round, or had nowhere to go. */
  readonly turns: Vector;
  /** The last gradient. */
  readonly slopes?: Vector;
  readonly count: number;
  /** Whether the last gradient failed to confirm some coordinate's way. */
  readonly wavered: boolean;
}

/** One turn of a slope may be noise, and each further one costs a move. The benchmark `simopt` guards it. */
const TURNS = 2;
/** After a turn, a stride grows by this factor, as in Rprop. */
const SLOW_GROWTH = 1.2;
/** A slope that falls to this share in one move is about to end, at an optimum or on a plateau. `simopt` guards it too. */
const FADED = 1 / 20;
/** A coordinate that does not move counts as turning by this much. */
const IDLE_TURN = 1 / 3;
/** A move that is this much shorter than its stride has run into a bound. */
const AT_BOUND = 1e-7;
/** A stride that doubles each time has crossed any range long before so many moves. */
const MOST_MOVES = 200;

export function hasFoundScale({ turns, count }: SignSearch): boolean {
  return count >= MOST_MOVES || turns.every((turned) => turned >= TURNS);
}

/** The sign of each coordinate's way downhill, along any sum or limit that blocks the straight way. */
function headingOf(gradient: Vector, strides: Vector, point: Vector, region: Region): Vector {
  const steepest = Math.max(...times(gradient, strides).map(Math.abs));
  if (steepest === 0 || region.sums.length + region.limits.length === 0) return scaled(gradient, -1).map(Math.sign);
  const metric = diagonalMetric(times(strides, strides));
  const wish = scaled(metric(gradient), -1 / steepest);
  const step = allowedStep(region, point, wish, metric) ?? wish;
  return step.map((move, i) => (Math.abs(move) > 1e-9 * Math.abs(wish[i]!) ? Math.sign(move) : 0));
}

/**
 * Finds each coordinate's scale from the gradient's signs alone, so that no unit matters: a stride doubles while the
 * sign holds and halves when it turns, as in Rprop (Riedmiller and Braun 1993). It never goes over halfway to a bound.
 */
export const signSearch: GainRule<SignSearch> = {
  init: ({ region: { scale } }) => ({
    strides: scaled(scale, 0.1),
    moves: filled(scale.length, 0),
    turns: filled(scale.length, 0),
    count: 0,
    wavered: false,
  }),

  update(state, gradient, { theta, region }) {
    const near = halfwayToBounds(region, theta);
    const heading = headingOf(gradient, state.strides, theta, near);
    const agreement = heading.map((sign, i) => sign * Math.sign(state.moves[i]!));
    const strides = state.strides.map((stride, i) => {
      const last = Math.abs(state.moves[i]!);
      // Once its scale is found, a coordinate may wait long for the others, and noise must not wear its stride away.
      if (agreement[i]! < 0) return Math.min(stride, 4 * last) / (state.turns[i]! >= TURNS ? SLOW_GROWTH : 2);
      if (heading[i] && Math.abs(gradient[i]!) < FADED * Math.abs(state.slopes?.[i] ?? 0)) return stride / 2;
      const wasFree = last > 0.75 * stride;
      return agreement[i]! > 0 && wasFree ? stride * (state.turns[i]! >= 1 ? SLOW_GROWTH : 2) : stride;
    });

    const metric = diagonalMetric(times(strides, strides));
    const move = allowedStep(near, theta, times(heading, strides), metric) ?? filled(theta.length, 0);
    const isIdle = (i: number) => heading[i] === 0 || Math.abs(move[i]!) < AT_BOUND * strides[i]!;
    const turns = state.turns.map((turned, i) => turned + (agreement[i]! < 0 ? 1 : isIdle(i) ? IDLE_TURN : 0));
    const moves = state.moves.map((last, i) => (heading[i] && move[i] ? heading[i]! * Math.abs(move[i]!) : last));
    const wavered = heading.some((sign, i) => sign === 0 || agreement[i]! < 0);
    return {
      step: scaled(move, -1),
      metric,
      state: { strides, moves, turns, slopes: gradient, count: state.count + 1, wavered },
    };
  },
};
