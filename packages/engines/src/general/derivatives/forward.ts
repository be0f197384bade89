import { type Scalar, trackedClass } from "../algebra.ts";
import { Derivatives, scaled, type TotalsLedger } from "./derivatives.ts";

const Dual = trackedClass(
  class {
    declare readonly value: number;
    declare readonly slope: number;

    constructor(value: number, slope: number) {
      this.value = value;
      this.slope = slope;
    }
  },
);
type Dual = InstanceType<typeof Dual>;

function term(x: Scalar, weight: number): number {
  return typeof x === "number" ? 0 : scaled(weight, (x as Dual).slope);
}

/** The sums and products of forward mode, written out, as they are most of the work. At least one operand is a Dual. */
export class ForwardDerivatives extends Derivatives {
  override add(a: Dual | number, b: Dual | number): Scalar {
    if (typeof a === "number") return new Dual(a + (b as Dual).value, (b as Dual).slope);
    return typeof b === "number" ? new Dual(a.value + b, a.slope) : new Dual(a.value + b.value, a.slope + b.slope);
  }

  override subtract(a: Dual | number, b: Dual | number): Scalar {
    if (typeof a === "number") return new Dual(a - (b as Dual).value, -(b as Dual).slope);
    return typeof b === "number" ? new Dual(a.value - b, a.slope) : new Dual(a.value - b.value, a.slope - b.slope);
  }

  override multiply(a: Dual | number, b: Dual | number): Scalar {
    if (a === 0 || b === 0) return super.multiply(a, b);
    if (typeof a === "number") return new Dual(a * (b as Dual).value, scaled(a, (b as Dual).slope));
    if (typeof b === "number") return new Dual(a.value * b, scaled(b, a.slope));
    return new Dual(a.value * b.value, scaled(b.value, a.slope) + scaled(a.value, b.slope));
  }
}

/** Forward mode for a single coordinate: each number carries its slope. */
export class ForwardLedger implements TotalsLedger {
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
