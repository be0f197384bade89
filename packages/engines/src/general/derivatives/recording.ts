import { type Scalar, trackedClass } from "../algebra.ts";
import { type Ledger, scaled } from "./derivatives.ts";
import { Segment } from "./segment.ts";

const Recorded = trackedClass(
  class {
    declare readonly value: number;
    /** Its entry, plus all the entries that had been forgotten when it was made. */
    declare readonly serial: number;

    constructor(value: number, serial: number) {
      this.value = value;
      this.serial = serial;
    }
  },
);
type Recorded = InstanceType<typeof Recorded>;

/**
 * A tape of the latest calls, to be swept with a weight for each. Numbers that earlier calls made count as constants,
 * but theta and what `initial` made of it stay on the tape.
 */
export class RecordingLedger implements Ledger {
  readonly #segment: Segment;
  /** For each column, what was added to it: an entry, its weight and the call, in turn. */
  readonly #seeds: number[][];
  /** The entries before this one are never forgotten. */
  #kept = Infinity;
  #forgotten = 0;
  #call = 0;
  #adjoints = new Float64Array(0);

  constructor(columns: number, dimension: number) {
    this.#segment = new Segment(dimension, dimension);
    this.#seeds = Array.from({ length: columns }, () => []);
  }

  get size(): number {
    return this.#segment.size;
  }

  /** Starts a recording, and forgets the one before. What precedes the first is kept for good. */
  restart(): void {
    this.#kept = Math.min(this.#kept, this.size);
    this.#forgotten += this.size - this.#kept;
    this.#segment.size = this.#kept;
    this.#call = 0;
    for (const seeds of this.#seeds) seeds.length = 0;
  }

  variable(coordinate: number, value: number): Scalar {
    return new Recorded(value, coordinate + 1);
  }

  combine(value: number, a: Scalar, slopeInA: number, b: Scalar, slopeInB: number): Scalar {
    return new Recorded(
      value,
      this.#forgotten + this.#segment.push(this.#entryOf(a), slopeInA, this.#entryOf(b), slopeInB),
    );
  }

  accumulate(column: number, x: Scalar, weight: number): void {
    if (typeof x !== "number") this.#seeds[column]!.push(this.#entryOf(x), weight, this.#call);
  }

  endCall(): void {
    this.#call++;
  }

  /** Adds to `into` the gradient of an output's column, plus that of the last column with a weight for each call. */
  sweep(output: number | undefined, credits: Float64Array | undefined, into: Float64Array): void {
    const { size, parents, slopes, dimension } = this.#segment;
    if (this.#adjoints.length < size) this.#adjoints = new Float64Array(2 * size);
    const adjoints = this.#adjoints.fill(0, 0, size);
    const [own, scores] = [output === undefined ? [] : this.#seeds[output]!, credits ? this.#seeds.at(-1)! : []];
    for (let at = 0; at < own.length; at += 3) adjoints[own[at]!]! += own[at + 1]!;
    for (let at = 0; at < scores.length; at += 3)
      adjoints[scores[at]!]! += scores[at + 1]! * credits![scores[at + 2]!]!;
    for (let entry = size - 1; entry > dimension; entry--) {
      const adjoint = adjoints[entry]!;
      if (adjoint === 0) continue;
      adjoints[parents[2 * entry]!]! += scaled(adjoint, slopes[2 * entry]!);
      adjoints[parents[2 * entry + 1]!]! += scaled(adjoint, slopes[2 * entry + 1]!);
    }
    for (let coordinate = 0; coordinate < dimension; coordinate++) into[coordinate]! += adjoints[coordinate + 1]!;
  }

  /** The slopes of one number in the variables that it depends on. It visits only that number's ancestors. */
  slopesOf(x: Scalar): Map<number, number> {
    const { parents, slopes, dimension } = this.#segment;
    const adjoints = new Map([[this.#entryOf(x), 1]]);
    for (const entry of adjoints.keys()) {
      if (entry > dimension) adjoints.set(parents[2 * entry]!, 0).set(parents[2 * entry + 1]!, 0);
    }
    const found = new Map<number, number>();
    for (const entry of Int32Array.from(adjoints.keys()).sort().reverse()) {
      const adjoint = adjoints.get(entry)!;
      if (entry === 0 || adjoint === 0) continue;
      if (entry <= dimension) found.set(entry - 1, adjoint);
      else {
        for (const at of [2 * entry, 2 * entry + 1])
          adjoints.set(parents[at]!, adjoints.get(parents[at]!)! + scaled(adjoint, slopes[at]!));
      }
    }
    return found;
  }

  #entryOf(x: Scalar): number {
    if (typeof x === "number") return 0;
    const { serial } = x as Recorded;
    if (serial < this.#kept) return serial;
    return serial - this.#forgotten >= this.#kept ? serial - this.#forgotten : 0;
  }
}
