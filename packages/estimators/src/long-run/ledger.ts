import type { Rows } from "@monro/engines";
import { type Block, type Chains, joinBlocks, slopeIndex } from "@monro/statistics";

/** Rows whose scores may be credited with other numbers than the outputs, of the same long-run means. */
export interface CreditedRows extends Rows {
  readonly credited?: Float64Array;
}

/** The sizes of a ledger: the model's outputs, the continuous coordinates, and the ways of crediting scores. */
export interface Shape {
  readonly width: number;
  readonly dimension: number;
  readonly terms: number;
}

function termStart({ width, dimension }: Shape, term: number): number {
  return width * (1 + dimension) + term * (width + 1) * dimension;
}

/**
 * Running sums for Glynn's (1987) equation (5.1), ∇α = E[∇h] + Σ E[(h − α) × earlier scores]. They hold the outputs and
 * their slopes, then for each term Σ (h − centre) × score and Σ score, from which the true mean α is put in afterwards.
 */
export class Ledger {
  readonly shape: Shape;
  /** A guess at the outputs' means. */
  readonly centre: Float64Array;
  /** The outputs of the row that was entered last, less the centre. */
  readonly centred: Float64Array;
  readonly #sums: Float64Array;
  #count = 0;

  constructor(shape: Shape, centre: readonly number[]) {
    this.shape = shape;
    this.centre = Float64Array.from(centre);
    this.centred = new Float64Array(shape.width);
    this.#sums = new Float64Array(termStart(shape, shape.terms));
  }

  /** Adds the outputs and slopes of a row of so many steps. */
  enter(rows: CreditedRows, row: number, steps: number): void {
    const { width, dimension } = this.shape;
    const sums = this.#sums;
    const credited = rows.credited ?? rows.outputs;
    for (let output = 0; output < width; output++) {
      sums[output]! += rows.outputs[row * width + output]!;
      this.centred[output] = credited[row * width + output]! - steps * this.centre[output]!;
    }
    const slopes = width * dimension;
    for (let at = 0; at < slopes; at++) sums[width + at]! += rows.slopes[row * slopes + at]!;
    this.#count += steps;
  }

  /** Credits a score with the centred outputs of so many steps. */
  credit(term: number, centred: Float64Array, steps: number, score: Float64Array): void {
    const { width, dimension } = this.shape;
    const sums = this.#sums;
    let at = termStart(this.shape, term);
    for (let output = 0; output < width; output++)
      for (let coordinate = 0; coordinate < dimension; coordinate++)
        sums[at++]! += centred[output]! * score[coordinate]!;
    for (let coordinate = 0; coordinate < dimension; coordinate++) sums[at++]! += steps * score[coordinate]!;
  }

  /** Gives the sums so far and starts anew. */
  take(): Block {
    const block = { count: this.#count, sums: Array.from(this.#sums) };
    this.#sums.fill(0);
    this.#count = 0;
    return block;
  }
}

/** A rule for which scores get the credit for which outputs. */
export interface Crediting {
  readonly ledger: Ledger;
  /** Takes in the first `count` rows, of `steps` steps each. */
  read(rows: Rows, count: number, steps: number): void;
  /** Credits the outputs that still wait for the end of their cycle or row. */
  settle(): void;
}

/** Says which term serves a coordinate. With none, its derivative is the slope along the path alone. */
export type TermOf = (coordinate: number) => number | undefined;

/** The outputs and their derivatives in a ledger's block, centred as the ledger was. */
export function derivativeSums({ sums }: Block, shape: Shape, termOf: TermOf): number[] {
  const { width, dimension } = shape;
  return sums.slice(0, width * (1 + dimension)).map((sum, at) => {
    const term = at < width ? undefined : termOf((at - width) % dimension);
    return term === undefined ? sum : sum + sums[termStart(shape, term) + at - width]!;
  });
}

/**
 * Turns a ledger's blocks into blocks of outputs and derivatives, centred on the run's own means. The derivative is
 * step 5 of Glynn's algorithms, a function of means; each block gets its linear part, which is the delta method.
 */
export function derivativeChains(chains: Chains, shape: Shape, centre: readonly number[], termOf: TermOf): Chains {
  const { width, dimension } = shape;
  const total = joinBlocks(chains.flat());
  const linearise = (block: Block): Block => {
    const sums = derivativeSums(block, shape, termOf);
    for (let output = 0; output < width; output++) {
      const mean = total.sums[output]! / total.count;
      const surplus = block.sums[output]! - block.count * mean;
      for (let coordinate = 0; coordinate < dimension; coordinate++) {
        const term = termOf(coordinate);
        if (term === undefined) continue;
        const score = termStart(shape, term) + width * dimension + coordinate;
        sums[slopeIndex(width, dimension, output, coordinate)]! -=
          (mean - centre[output]!) * block.sums[score]! + (surplus * total.sums[score]!) / total.count;
      }
    }
    return { count: block.count, sums };
  };
  return chains.map((blocks) => blocks.map(linearise));
}
