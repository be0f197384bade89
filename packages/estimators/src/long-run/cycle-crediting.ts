import type { Rows } from "@monro/engines";
import type { Crediting, Ledger } from "./ledger.ts";

/** The ledger's term that makes the estimate. */
export const OWN_CYCLE = 0;
/** The term that credits long-past cycles. Its mean is 0 where the process truly starts afresh. */
export const PAST_CYCLES = 1;
export const CYCLE_TERMS = 2;

/** The past cycles that are watched reach back about 32. */
const FADING = 31 / 32;

export interface CycleRule {
  /** A credits a cycle's whole score with all of its outputs; B credits each score with the later outputs only. */
  readonly algorithm: "A" | "B";
  /** Whether a score is credited with the next cycle too, as a clock that was drawn before a regeneration needs. */
  readonly overlap: boolean;
}

/**
 * Glynn's (1987) Algorithms A and B. A cycle ends with the step that regenerates, so the score of that step counts:
 * it decides the cycle's length.
 */
export class CycleCrediting implements Crediting {
  readonly ledger: Ledger;
  /** How many cycles have ended. */
  cycles = 0;
  readonly #rule: CycleRule;
  readonly #score: Float64Array;
  readonly #previousScore: Float64Array;
  readonly #pastScore: Float64Array;
  readonly #uncredited: Float64Array;
  #uncreditedSteps = 0;
  #length = 0;
  #longest = 0;

  constructor(ledger: Ledger, rule: CycleRule) {
    const { width, dimension } = ledger.shape;
    this.ledger = ledger;
    this.#rule = rule;
    this.#score = new Float64Array(dimension);
    this.#previousScore = new Float64Array(dimension);
    this.#pastScore = new Float64Array(dimension);
    this.#uncredited = new Float64Array(width);
  }

  /** The steps of the longest cycle, the unfinished one included. */
  get longest(): number {
    return Math.max(this.#longest, this.#length);
  }

  read(rows: Rows, count: number): void {
    const { ledger } = this;
    const { width, dimension } = ledger.shape;
    const score = this.#score;
    const stepwise = this.#rule.algorithm === "B";
    for (let row = 0; row < count; row++) {
      ledger.enter(rows, row, 1);
      for (let at = 0; at < dimension; at++) score[at]! += rows.scores[row * dimension + at]!;
      for (let at = 0; at < width; at++) this.#uncredited[at]! += ledger.centred[at]!;
      if (stepwise) ledger.credit(OWN_CYCLE, ledger.centred, 1, score);
      this.#uncreditedSteps++;
      this.#length++;
      if (rows.regenerations[row]! > 0) this.#endCycle();
    }
  }

  settle(): void {
    const [outputs, steps] = [this.#uncredited, this.#uncreditedSteps];
    if (this.#rule.algorithm === "A") this.ledger.credit(OWN_CYCLE, outputs, steps, this.#score);
    this.ledger.credit(this.#rule.overlap ? OWN_CYCLE : PAST_CYCLES, outputs, steps, this.#previousScore);
    this.ledger.credit(PAST_CYCLES, outputs, steps, this.#pastScore);
    for (let at = 0; at < outputs.length; at++) outputs[at] = 0;
    this.#uncreditedSteps = 0;
  }

  #endCycle(): void {
    this.settle();
    for (let at = 0; at < this.#score.length; at++) {
      this.#pastScore[at] = FADING * this.#pastScore[at]! + this.#previousScore[at]!;
      this.#previousScore[at] = this.#score[at]!;
      this.#score[at] = 0;
    }
    this.#longest = this.longest;
    this.#length = 0;
    this.cycles++;
  }
}
