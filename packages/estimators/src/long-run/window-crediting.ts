import type { Rows } from "@monro/engines";
import type { Crediting, Ledger } from "./ledger.ts";

/** The rows in each window of the ladder. A lag of up to three rows counts in full, and its weight then falls to 0. */
export const ROWS_PER_WINDOW = 4;

/** The sum of the scores of the latest rows. */
class RecentScores {
  readonly sum: Float64Array;
  readonly #ring: Float64Array;
  #oldest = 0;

  constructor(rows: number, dimension: number) {
    this.sum = new Float64Array(dimension);
    this.#ring = new Float64Array(rows * dimension);
  }

  push(scores: Float64Array, from: number): void {
    const { sum } = this;
    for (let at = 0; at < sum.length; at++) {
      const score = scores[from + at]!;
      sum[at]! += score - this.#ring[this.#oldest]!;
      this.#ring[this.#oldest++] = score;
    }
    if (this.#oldest === this.#ring.length) this.#oldest = 0;
  }
}

/** One window of the ladder, and the row that it is filling with two rows of the rung below. */
interface Rung {
  readonly recent: RecentScores;
  readonly outputs: Float64Array;
  readonly score: Float64Array;
  steps: number;
  halfFull: boolean;
}

/**
 * Credits each output with the scores of a window before it (Glynn 1987, §5; L'Ecuyer 1992, equation 19). A ladder of
 * windows, each twice the last, costs no more than two of them, and lets the window be chosen afterwards.
 * Term k of the ledger is rung k. With `fixedWindow`, rows are single steps and the last term is that very window.
 */
export class WindowCrediting implements Crediting {
  readonly ledger: Ledger;
  readonly #rungs: readonly Rung[];
  readonly #fixed: RecentScores | undefined;

  constructor(ledger: Ledger, fixedWindow?: number) {
    const { width, dimension, terms } = ledger.shape;
    this.ledger = ledger;
    this.#fixed = fixedWindow === undefined ? undefined : new RecentScores(fixedWindow, dimension);
    this.#rungs = Array.from({ length: this.#fixed ? terms - 1 : terms }, () => ({
      recent: new RecentScores(ROWS_PER_WINDOW, dimension),
      outputs: new Float64Array(width),
      score: new Float64Array(dimension),
      steps: 0,
      halfFull: false,
    }));
  }

  read(rows: Rows, count: number, steps: number): void {
    const { ledger } = this;
    const { dimension } = ledger.shape;
    for (let row = 0; row < count; row++) {
      ledger.enter(rows, row, steps);
      if (this.#fixed) {
        this.#fixed.push(rows.scores, row * dimension);
        ledger.credit(this.#rungs.length, ledger.centred, steps, this.#fixed.sum);
      }
      fill(this.#rungs[0]!, ledger.centred, steps, rows.scores, row * dimension);
      let level = 0;
      while (this.#endRow(level)) level++;
    }
  }

  settle(): void {
    for (let level = 0; level < this.#rungs.length; level++) {
      const rung = this.#rungs[level]!;
      const score = rung.recent.sum.slice();
      for (const { score: pending } of this.#rungs.slice(0, level + 1))
        for (let at = 0; at < score.length; at++) score[at]! += pending[at]!;
      for (const { outputs, steps } of this.#rungs.slice(0, level + 1))
        this.ledger.credit(level, outputs, steps, score);
    }
    for (const rung of this.#rungs) {
      rung.outputs.fill(0);
      rung.steps = 0;
    }
  }

  /** Credits a rung's row and hands it up. Says whether that fills the row above. */
  #endRow(level: number): boolean {
    const rung = this.#rungs[level]!;
    const { outputs, score } = rung;
    const above = this.#rungs[level + 1];
    rung.recent.push(score, 0);
    this.ledger.credit(level, outputs, rung.steps, rung.recent.sum);
    if (above) fill(above, outputs, rung.steps, score, 0);
    for (let at = 0; at < outputs.length; at++) outputs[at] = 0;
    for (let at = 0; at < score.length; at++) score[at] = 0;
    rung.steps = 0;
    if (!above) return false;
    above.halfFull = !above.halfFull;
    return !above.halfFull;
  }
}

function fill(rung: Rung, outputs: Float64Array, steps: number, scores: Float64Array, from: number): void {
  for (let at = 0; at < outputs.length; at++) rung.outputs[at]! += outputs[at]!;
  for (let at = 0; at < rung.score.length; at++) rung.score[at]! += scores[from + at]!;
  rung.steps += steps;
}
