import { type Scalar, trackedClass } from "../algebra.ts";
import { scaled, type TotalsLedger } from "./derivatives.ts";
import { Segment } from "./segment.ts";

/**
 * The entries after which the tape is swept and a new segment begun. Carrying the state over costs a gradient for each
 * of its ancestors in the window. In a long window those are few, since paths through `max` and `min` merge.
 */
const windowFor = (dimension: number): number => Math.min(2 ** 19, Math.max(2 ** 13, 64 * dimension ** 2));
const FIRST_CAPACITY = 64;

const Taped = trackedClass(
  class {
    declare readonly value: number;
    declare segment: Segment;
    declare entry: number;

    constructor(value: number, segment: Segment, entry: number) {
      this.value = value;
      this.segment = segment;
      this.entry = entry;
    }
  },
);
type Taped = InstanceType<typeof Taped>;

/**
 * Reverse mode, whose cost does not grow with the number of coordinates. A sweep goes back to where the last one
 * began. What a chain's state carries from before that point is known by its whole gradient, so memory stays flat.
 */
export class TapeLedger implements TotalsLedger {
  readonly #dimension: number;
  readonly #isChain: boolean;
  readonly #window: number;
  readonly #sums: Float64Array;
  readonly #totals: Float64Array;
  /** For each column, the entries that have been added to it since the last sweep, each followed by its weight. */
  readonly #seeds: number[][];
  #segment: Segment;
  #swept: number;
  /** Calls count towards a window, since one that writes no entry may still add a seed. */
  #calls = 0;
  #adjoints = new Float64Array(0);
  /** The entries before `#swept` that the present sweep has reached. */
  readonly #earlier: number[] = [];

  constructor(columns: number, dimension: number, isChain: boolean) {
    this.#dimension = dimension;
    this.#isChain = isChain;
    this.#window = windowFor(isChain ? dimension : 1) + dimension;
    this.#sums = new Float64Array(columns * dimension);
    this.#totals = new Float64Array(columns * dimension);
    this.#seeds = Array.from({ length: columns }, () => []);
    this.#segment = new Segment(dimension, FIRST_CAPACITY);
    this.#swept = this.#segment.size;
  }

  variable(coordinate: number, value: number): Scalar {
    return new Taped(value, this.#segment, coordinate + 1);
  }

  combine(value: number, a: Scalar, slopeInA: number, b: Scalar, slopeInB: number): Scalar {
    const segment = this.#segment;
    const first = this.#entryOf(a);
    const second = this.#entryOf(b);
    // The slopes of x − x must cancel here, before an infinite adjoint can meet each of them.
    const isSame = first === second;
    return new Taped(
      value,
      segment,
      segment.push(first, isSame ? slopeInA + slopeInB : slopeInA, second, isSame ? 0 : slopeInB),
    );
  }

  accumulate(column: number, x: Scalar, weight: number): void {
    if (typeof x !== "number") this.#seeds[column]!.push(this.#entryOf(x), weight);
  }

  endCall(): void {
    if (this.#segment.size + ++this.#calls < this.#window) return;
    this.#calls = 0;
    this.#sweep();
    if (!this.#isChain) return;
    this.#segment = new Segment(this.#dimension, this.#segment.size + FIRST_CAPACITY);
    this.#swept = this.#segment.size;
  }

  takeTotals(): Float64Array {
    this.#sweep();
    for (let i = 0; i < this.#sums.length; i++) {
      this.#totals[i] = this.#sums[i]!;
      this.#sums[i] = 0;
    }
    return this.#totals;
  }

  #entryOf(x: Scalar): number {
    if (typeof x === "number") return 0;
    const taped = x as Taped;
    if (taped.segment !== this.#segment) this.#adopt(taped);
    return taped.entry;
  }

  #adopt(taped: Taped): void {
    if (taped.entry > this.#dimension) taped.entry = this.#segment.adopt(taped.segment, taped.entry);
    taped.segment = this.#segment;
  }

  #sweep(): void {
    const segment = this.#segment;
    if (this.#adjoints.length < segment.size) this.#adjoints = new Float64Array(2 * segment.size);
    for (let column = 0; column < this.#seeds.length; column++) {
      if (this.#seeds[column]!.length > 0) this.#sweepColumn(this.#seeds[column]!, column * this.#dimension);
    }
    // Nothing but theta outlives a replication.
    if (!this.#isChain) segment.size = this.#dimension + 1;
    this.#swept = segment.size;
  }

  #sweepColumn(seeds: number[], at: number): void {
    const segment = this.#segment;
    const { parents, slopes, gradientAt } = segment;
    const adjoints = this.#adjoints;
    while (seeds.length > 0) {
      const weight = seeds.pop()!;
      this.#pass(seeds.pop()!, weight);
    }
    for (let entry = segment.size - 1; entry >= this.#swept; entry--) {
      const adjoint = adjoints[entry]!;
      if (adjoint === 0) continue;
      adjoints[entry] = 0;
      if (gradientAt[entry] !== 0) segment.addGradient(entry, adjoint, this.#sums, at);
      else {
        this.#pass(parents[2 * entry]!, scaled(adjoint, slopes[2 * entry]!));
        this.#pass(parents[2 * entry + 1]!, scaled(adjoint, slopes[2 * entry + 1]!));
      }
    }
    while (this.#earlier.length > 0) {
      const entry = this.#earlier.pop()!;
      segment.addGradient(entry, adjoints[entry]!, this.#sums, at);
      adjoints[entry] = 0;
    }
  }

  #pass(entry: number, adjoint: number): void {
    if (entry === 0) return;
    if (entry < this.#swept && this.#adjoints[entry] === 0) this.#earlier.push(entry);
    this.#adjoints[entry]! += adjoint;
  }
}
