/**
 * A histogram in bounded memory, as plain data: a run of pieces, each `[low, high, weight, sum, ...slopes]`. A piece
 * stands for observations from `low` to `high`, and has their total weight, and the weighted sums of their values and of
 * their derivatives. One with `low === high` is an atom. Pieces are in no order, and may overlap.
 */
export type Sketch = readonly number[];

export const LOW = 0;
export const HIGH = 1;
export const WEIGHT = 2;
export const SUM = 3;
export const SLOPES = 4;

/** Trades memory for resolution: an exponential law gets bins about 3% wide, within which a straight density is fitted. */
const MOST_BINS = 512;
const FIRST_BINS = 32;
const TABLE_BITS = 11;

const float = new Float64Array(1);
/** Little-endian, as every platform with WebAssembly is. */
const words = new Int32Array(float.buffer);

/** The position of the highest bit in which two numbers differ, from 0; −1 where there is none. */
function highestDifference(a: number, b: number): number {
  float[0] = a;
  const [low, high] = [words[0]!, words[1]!];
  float[0] = b;
  return high !== words[1] ? 63 - Math.clz32(high ^ words[1]!) : 31 - Math.clz32(low ^ words[0]!);
}

/**
 * Bins numbers by their leading bits, and drops bits as the bins run out, so that it needs no scale and keeps the same
 * relative resolution everywhere. A value that a bin gets twice in a row is an atom, and is kept apart from then on.
 */
export class SketchWriter {
  readonly #dimension: number;
  readonly #stride: number;
  /** For each bin a piece, then its atom's. It grows, since most jobs are small. */
  #pieces: Float64Array;
  readonly #latest = new Float64Array(MOST_BINS);
  readonly #keys = new Int32Array(2 * MOST_BINS);
  /** Open addressing: each entry is a bin's number plus 1. */
  readonly #table = new Int16Array(1 << TABLE_BITS);
  #bins = 0;
  #lowMask = -1;
  #highMask = -1;

  /** Each observation comes with so many derivatives. */
  constructor(dimension: number) {
    this.#dimension = dimension;
    this.#stride = SLOPES + dimension;
    this.#pieces = new Float64Array(2 * FIRST_BINS * this.#stride);
  }

  /** Its derivatives start at `from` in `slopes`. */
  add(value: number, weight: number, slopes: Float64Array, from: number): void {
    const bin = this.#binOf(value);
    const pieces = this.#pieces;
    let at = 2 * bin * this.#stride;
    const atom = at + this.#stride;
    if (value === (pieces[atom + WEIGHT] === 0 ? this.#latest[bin] : pieces[atom + LOW])) at = atom;
    this.#latest[bin] = value;
    if (value < pieces[at + LOW]!) pieces[at + LOW] = value;
    if (value > pieces[at + HIGH]!) pieces[at + HIGH] = value;
    pieces[at + WEIGHT]! += weight;
    pieces[at + SUM]! += weight * value;
    for (let i = 0; i < this.#dimension; i++) pieces[at + SLOPES + i]! += weight * slopes[from + i]!;
  }

  /** All that was added since the last time. */
  take(): number[] {
    const sketch: number[] = [];
    for (let at = 0; at < 2 * this.#bins * this.#stride; at += this.#stride) {
      if (this.#pieces[at + WEIGHT] === 0) continue;
      for (let i = 0; i < this.#stride; i++) sketch.push(this.#pieces[at + i]!);
    }
    this.#table.fill(0);
    this.#bins = 0;
    return sketch;
  }

  #binOf(value: number): number {
    float[0] = value + 0; // −0 is 0
    const low = words[0]! & this.#lowMask;
    const high = words[1]! & this.#highMask;
    // Fibonacci hashing, by 2³² over the golden ratio.
    let entry = Math.imul(high ^ Math.imul(low ^ (low >>> 16), 0x9e3779b9), 0x9e3779b9) >>> (32 - TABLE_BITS);
    for (; this.#table[entry] !== 0; entry = (entry + 1) & (this.#table.length - 1)) {
      const bin = this.#table[entry]! - 1;
      if (this.#keys[2 * bin] === low && this.#keys[2 * bin + 1] === high) return bin;
    }
    if (this.#bins === MOST_BINS) {
      this.#coarsen();
      return this.#binOf(value);
    }
    if (2 * this.#bins * this.#stride === this.#pieces.length) {
      const wider = new Float64Array(4 * this.#pieces.length);
      wider.set(this.#pieces);
      this.#pieces = wider;
    }
    const bin = this.#bins++;
    this.#table[entry] = this.#bins;
    this.#keys[2 * bin] = low;
    this.#keys[2 * bin + 1] = high;
    this.#latest[bin] = Number.NaN;
    for (let at = 2 * bin * this.#stride, piece = 0; piece < 2; piece++, at += this.#stride) {
      for (let i = WEIGHT; i < this.#stride; i++) this.#pieces[at + i] = 0;
      this.#pieces[at + LOW] = Infinity;
      this.#pieces[at + HIGH] = -Infinity;
    }
    return bin;
  }

  /** Drops the fewest bits that free a quarter of the bins. Of two atoms that meet in a bin, the heavier stays one. */
  #coarsen(): void {
    const [stride, pieces] = [this.#stride, this.#pieces];
    const values = this.#latest.slice();
    for (let bin = 0; bin < MOST_BINS; bin++) values[bin] = pieces[2 * bin * stride + LOW]!;
    values.sort();
    const differences = new Int8Array(MOST_BINS - 1).map((_, at) => highestDifference(values[at]!, values[at + 1]!));
    const dropped = differences.sort()[MOST_BINS / 4]! + 1;
    this.#lowMask = dropped < 32 ? -1 << dropped : 0;
    this.#highMask = dropped > 32 ? -1 << (dropped - 32) : -1;
    const old = this.take();
    for (let from = 0; from < old.length; from += stride) {
      const rest = 2 * this.#binOf(old[from + LOW]!) * stride;
      const atom = rest + stride;
      // An atom comes after its bin's other piece, which keeps the bin's place in the order of values.
      const isAtom = old[from + LOW] === old[from + HIGH] && pieces[rest + WEIGHT] !== 0;
      if (isAtom && old[from + WEIGHT]! > Math.max(1, pieces[atom + WEIGHT]!)) {
        this.#merge(rest, pieces, atom);
        for (let i = 0; i < stride; i++) pieces[atom + i] = old[from + i]!;
      } else this.#merge(rest, old, from);
    }
  }

  #merge(into: number, source: ArrayLike<number>, from: number): void {
    const pieces = this.#pieces;
    pieces[into + LOW] = Math.min(pieces[into + LOW]!, source[from + LOW]!);
    pieces[into + HIGH] = Math.max(pieces[into + HIGH]!, source[from + HIGH]!);
    for (let i = WEIGHT; i < this.#stride; i++) pieces[into + i]! += source[from + i]!;
  }
}
