import { scaled } from "./derivatives.ts";

function enlarged<List extends Int32Array | Float64Array>(list: List, length: number): List {
  const larger = new (list.constructor as new (length: number) => List)(length);
  larger.set(list);
  return larger;
}

/**
 * A stretch of tape. Each entry is a number with two parents and its slope in each. Entry 0 stands for any constant,
 * and the next `dimension` for the coordinates of theta.
 */
export class Segment {
  readonly dimension: number;
  size: number;
  /** `[2 * entry]` and `[2 * entry + 1]` */
  parents: Int32Array;
  slopes: Float64Array;
  /** Where an entry's whole gradient begins in `gradients`; 0 until it has been worked out. */
  gradientAt: Int32Array;
  gradients: Float64Array = new Float64Array(0);
  #gradientsEnd = 1;

  constructor(dimension: number, capacity: number) {
    this.dimension = dimension;
    this.size = dimension + 1;
    this.parents = new Int32Array(2 * (this.size + capacity));
    this.slopes = new Float64Array(this.parents.length);
    this.gradientAt = new Int32Array(this.size + capacity);
  }

  push(a: number, slopeInA: number, b: number, slopeInB: number): number {
    if (this.size === this.gradientAt.length) this.#grow();
    const at = 2 * this.size;
    this.parents[at] = a;
    this.parents[at + 1] = b;
    this.slopes[at] = slopeInA;
    this.slopes[at + 1] = slopeInB;
    return this.size++;
  }

  /** An entry for a number of an older segment, with its gradient and no parents, so that the old one can be freed. */
  adopt(older: Segment, entry: number): number {
    const adopted = this.push(0, 0, 0, 0);
    older.addGradient(entry, 1, ...this.#newGradient(adopted));
    return adopted;
  }

  /** Adds `weight` times the gradient of an entry to `into[at…]`. */
  addGradient(entry: number, weight: number, into: Float64Array, at: number): void {
    if (entry > this.dimension && this.gradientAt[entry] === 0) this.#workOut(entry);
    this.#addKnown(entry, weight, into, at);
  }

  /** Forward mode, on the ancestors of one entry alone, each of which is worked out once. */
  #workOut(entry: number): void {
    const { parents, slopes, gradientAt, dimension } = this;
    const pending = [entry];
    while (pending.length > 0) {
      const next = pending.at(-1)!;
      const [a, b] = [parents[2 * next]!, parents[2 * next + 1]!];
      if (a > dimension && gradientAt[a] === 0) pending.push(a);
      else if (b > dimension && gradientAt[b] === 0) pending.push(b);
      else {
        const [into, at] = this.#newGradient(pending.pop()!);
        this.#addKnown(a, slopes[2 * next]!, into, at);
        this.#addKnown(b, slopes[2 * next + 1]!, into, at);
      }
    }
  }

  #addKnown(entry: number, weight: number, into: Float64Array, at: number): void {
    const { gradients, dimension } = this;
    if (entry > dimension) {
      const from = this.gradientAt[entry]!;
      if (weight === 0) return;
      for (let k = 0; k < dimension; k++) into[at + k]! += scaled(weight, gradients[from + k]!);
    } else if (entry > 0) into[at + entry - 1]! += weight;
  }

  #newGradient(entry: number): [Float64Array, number] {
    const at = this.#gradientsEnd;
    this.#gradientsEnd += this.dimension;
    if (this.#gradientsEnd > this.gradients.length) this.gradients = enlarged(this.gradients, 2 * this.#gradientsEnd);
    this.gradientAt[entry] = at;
    return [this.gradients, at];
  }

  #grow(): void {
    this.parents = enlarged(this.parents, 4 * this.size);
    this.slopes = enlarged(this.slopes, 4 * this.size);
    this.gradientAt = enlarged(this.gradientAt, 2 * this.size);
  }
}
