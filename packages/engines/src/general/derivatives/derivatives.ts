import { type Law, laws, type RandomSource, type UniformStream } from "@monro/simulation";
import { type Discontinuity, type DrawMode, isScored } from "../../engine.ts";
import { type Algebra, numberOf, type Operation, type Scalar, type SourceLocation } from "../algebra.ts";
import { plainArguments } from "../runtime/random.ts";

/**
 * The derivatives of one run. They are added up in columns: one for each output, and a last one for the score.
 */
export interface Ledger {
  /** The continuous coordinate of theta with this index. */
  variable(coordinate: number, value: number): Scalar;
  /** A number with the given slopes in a and b. */
  combine(value: number, a: Scalar, slopeInA: number, b: Scalar, slopeInB: number): Scalar;
  /** Adds `weight` times the gradient of x to a column. */
  accumulate(column: number, x: Scalar, weight: number): void;
  /** Called between the calls of the model. */
  endCall(): void;
}

/** A ledger that sums each column's gradient. */
export interface TotalsLedger extends Ledger {
  /** The totals since the last time, as `[column * dimension + coordinate]`, valid until the next call. */
  takeTotals(): Float64Array;
}

/** A product in which zero wins over infinity: what does not move has no effect, however steep the function. */
export function scaled(weight: number, slope: number): number {
  const product = weight * slope;
  return !Number.isNaN(product) || (weight !== 0 && slope !== 0) ? product : 0;
}

function anyMoves(args: readonly Scalar[]): boolean {
  for (let i = 0; i < args.length; i++) if (typeof args[i] !== "number") return true;
  return false;
}

/** What the algebra needs of the run that it is serving. */
export interface RunState {
  readonly ledger: Ledger;
  readonly drawMode: DrawMode;
  readonly scoreColumn: number;
  /** By the index of the location. */
  readonly discontinuities: (Discontinuity | undefined)[];
}

/** Differentiates along the path, scores the draws that the draw mode holds fixed, and notes where the path may jump. */
export class Derivatives implements Algebra {
  /** One lifted model serves every run of an engine, each in its turn. */
  declare run: RunState;
  readonly skipsPlainDraws: boolean = true;
  #partials = new Float64Array(4);

  add(a: Scalar, b: Scalar): Scalar {
    return this.run.ledger.combine(numberOf(a) + numberOf(b), a, 1, b, 1);
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    return this.run.ledger.combine(numberOf(a) - numberOf(b), a, 1, b, -1);
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    // A plain 0 makes a product that does not move, such as the weight of a choice that is ruled out.
    if (a === 0 || b === 0) return numberOf(a) * numberOf(b);
    return this.run.ledger.combine(numberOf(a) * numberOf(b), a, numberOf(b), b, numberOf(a));
  }

  divide(a: Scalar, b: Scalar): Scalar {
    const quotient = numberOf(a) / numberOf(b);
    if (a === 0) return quotient;
    return this.run.ledger.combine(quotient, a, 1 / numberOf(b), b, -quotient / numberOf(b));
  }

  apply(operation: Operation, a: Scalar, b: Scalar): Scalar {
    const [x, y] = [numberOf(a), numberOf(b)];
    const value = operation.apply(x, y);
    const slopeInA = typeof a === "number" ? 0 : operation.slopeInA(x, y, value);
    const slopeInB = typeof b === "number" ? 0 : operation.slopeInB(x, y, value);
    return this.run.ledger.combine(value, a, slopeInA, b, slopeInB);
  }

  compare(location: SourceLocation): void {
    if (this.run.discontinuities[location.index] === undefined) this.#meet("comparison", location);
  }

  kink(): void {
    // The slope of the side that was taken is the slope.
  }

  round(location: SourceLocation): void {
    if (this.run.discontinuities[location.index] === undefined) this.#meet("rounding", location);
  }

  draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    const { drawMode } = this.run;
    const isSimple = law === laws.exponential && drawMode.scored !== "all" && !drawMode.streams && !drawMode.laws;
    // The commonest draw: the source has its logarithm ready.
    if (isSimple && typeof args[0] !== "number")
      return this.multiply(args[0]!, (stream as RandomSource).nextExponential());
    return this.#draw(location, stream, law, args);
  }

  #draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    const values = plainArguments(args);
    const uniform = stream.nextUniform();
    const value = law.quantile(uniform, values);
    if (!anyMoves(args)) return value;
    if (this.#partials.length < args.length) this.#partials = new Float64Array(args.length);
    const partials = this.#partials;
    const { ledger, drawMode, scoreColumn } = this.run;

    if (isScored(drawMode, stream.name, law)) {
      // L'Ecuyer (1990, §2): the value is held, and the derivative goes into its density.
      law.score(value, values, partials);
      for (let i = 0; i < args.length; i++) {
        if (typeof args[i] === "number") continue;
        if (law.supportMoves(values, i)) this.#meet("moving-support", location);
        if (Number.isFinite(partials[i])) ledger.accumulate(scoreColumn, args[i]!, partials[i]!);
      }
      return value;
    }
    if (law.discrete) {
      this.#meet("discrete-draw", location);
      return value;
    }
    law.slopes(uniform, value, values, partials);
    let result = ledger.combine(value, args[0]!, partials[0]!, args[1] ?? 0, args.length > 1 ? partials[1]! : 0);
    for (let i = 2; i < args.length; i++) result = ledger.combine(value, result, 1, args[i]!, partials[i]!);
    return result;
  }

  #meet(kind: Discontinuity["kind"], location: SourceLocation): void {
    this.run.discontinuities[location.index] ??= {
      kind,
      get place() {
        return location.place();
      },
      text: location.text,
    };
  }
}
