import type { CompiledModel } from "../method.ts";
import { Ledger, type Shape } from "./ledger.ts";
import { ROWS_PER_WINDOW, WindowCrediting } from "./window-crediting.ts";

/** The windows that a chain tries: rung k has rows of `stepsPerRow` × 2^k steps. */
export interface Ladder {
  readonly stepsPerRow: number;
  readonly rungs: number;
  /** The user's own window, whose term follows the rungs. */
  readonly fixedWindow: number | undefined;
  /** The chain's memory as its value function shows it. With one, a window that is too short is hard to detect. */
  readonly relaxation?: number | undefined;
}

/** A stretch of steps says something of a window that fits into it this many times. */
const WINDOWS_PER_STRETCH = 8;

/** The steps in a rung's window. */
export function windowOf({ stepsPerRow }: Ladder, rung: number): number {
  return ROWS_PER_WINDOW * stepsPerRow * 2 ** rung;
}

/** How many rungs a stretch of steps can judge. */
export function rungsWithin(steps: number, stepsPerRow: number): number {
  return Math.max(2, 1 + Math.floor(Math.log2(steps / (WINDOWS_PER_STRETCH * ROWS_PER_WINDOW * stepsPerRow))));
}

/**
 * A score that is weak beside the noise shows no gap between windows, however short they are. So a window is never
 * shorter than a multiple of the chain's own memory, which grows with the run as its error falls.
 */
function shortestWindow(relaxation: number | undefined, steps: number): number {
  return Math.log(steps) * Math.max(1 / 2, (relaxation ?? 0) / 6);
}

/** The longest rows, which are the quickest to read, whose ladder has that window and half of it. */
export function rowFor(relaxation: number | undefined, steps: number): number {
  return Math.ceil(shortestWindow(relaxation, steps) / (2 * ROWS_PER_WINDOW));
}

/** The first rung that reaches that window, and has one below to be compared with. */
export function lowestRung(ladder: Ladder, relaxation: number | undefined, steps: number): number {
  const window = shortestWindow(ladder.relaxation ?? relaxation, steps);
  return Math.min(ladder.rungs - 1, Math.max(1, Math.ceil(Math.log2(window / windowOf(ladder, 0)))));
}

export function shapeOf({ width, problem }: CompiledModel, { rungs, fixedWindow }: Ladder): Shape {
  return { width, dimension: problem.dimension, terms: rungs + (fixedWindow === undefined ? 0 : 1) };
}

export function creditingOf(compiled: CompiledModel, ladder: Ladder, centre: readonly number[]): WindowCrediting {
  return new WindowCrediting(new Ledger(shapeOf(compiled, ladder), centre), ladder.fixedWindow);
}
