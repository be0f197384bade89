import { type Scalar, Tracked } from "../algebra.ts";
import { keepFast } from "../keep-fast.ts";
import { type Ledger, scaled } from "./derivatives.ts";

class Dual extends Tracked {
  declare readonly slope: number;

  constructor(value: number, slope: number) {
    super(value);
    this.slope = slope;
  }
}

keepFast(Dual);

function term(x: Scalar, weight: number): number {
  return typeof x === "number" ? 0 : scaled(weight, (x as Dual).slope);
}

/** Forward mode for a single coordinate: each number carries its slope. */
export class ForwardLedger implements Ledger {
  readonly #sums: Float64Array;
  readonly #totals: Float64Array;

  constructor(columns: number) {
    this.#sums = new Float64Array(columns);
    this.#totals = new Float64Array(columns);
  }

  variable(_coordinate: number, value: number): Scalar {
    return new Dual(value, 1);
  }

  combine(value: number, a: Scalar, slopeInA: number, b: Scalar, slopeInB: number): Scalar {
    return new Dual(value, term(a, slopeInA) + term(b, slopeInB));
  }

  accumulate(column: number, x: Scalar, weight: number): void {
    this.#sums[column]! += term(x, weight);
  }

  endCall(): void {
    // Nothing is kept but the sums.
  }

  takeTotals(): Float64Array {
    for (let column = 0; column < this.#sums.length; column++) {
      this.#totals[column] = this.#sums[column]!;
      this.#sums[column] = 0;
    }
    return this.#totals;
  }
}
