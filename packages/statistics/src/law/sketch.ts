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

/**
 * Trades memory for resolution. Of a million observations each bin then holds about 4% of those in the tail beyond it,
 * and a straight density is fitted within it.
 */
const MOST_BINS = 512;
/** The observations outside all bins that are gathered before they become bins. Fewer would be sorted in more often. */
const MOST_LOOSE = 256;
/** A gap between two bins is measured against the span of so many on either side. */
const NEIGHBOURS = 8;
/** An atom is exact only while it keeps a bin of its own, so merging it costs this many times as much. */
const ATOM_COST = 8;

/**
 * Keeps disjoint bins in order, and merges the neighbours that hold the least share of their tail, as Dunning's t-digest
 * does. So it resolves ranks, finely in the tails, whatever the scale and however tightly the values cluster.
 */
export class SketchWriter {
  readonly #dimension: number;
  readonly #stride: number;
  #bins: number[] = [];
  /** One piece for each observation that no bin holds. */
  #loose: number[] = [];
  /** The greatest weight of one observation. A bin of one value that weighs more is an atom. */
  #heaviest = 0;

  /** Each observation comes with so many derivatives. */
  constructor(dimension: number) {
    this.#dimension = dimension;
    this.#stride = SLOPES + dimension;
  }

  /** Its derivatives start at `from` in `slopes`. */
  add(value: number, weight: number, slopes: Float64Array, from: number): void {
    if (weight > this.#heaviest) this.#heaviest = weight;
    const at = this.#binOf(value);
    if (at < 0) {
      const loose = this.#loose;
      loose.push(value, value, weight, weight * value);
      for (let i = 0; i < this.#dimension; i++) loose.push(weight * slopes[from + i]!);
      if (loose.length === MOST_LOOSE * this.#stride) this.#settle();
      return;
    }
    const bins = this.#bins;
    bins[at + WEIGHT]! += weight;
    bins[at + SUM]! += weight * value;
    for (let i = 0; i < this.#dimension; i++) bins[at + SLOPES + i]! += weight * slopes[from + i]!;
  }

  /** All that was added since the last time. */
  take(): number[] {
    const sketch = this.#bins.concat(this.#loose);
    this.#bins = [];
    this.#loose = [];
    return sketch;
  }

  /** Where the bin that holds a value starts, or −1. The search has no branch for the processor to mispredict. */
  #binOf(value: number): number {
    const bins = this.#bins;
    const stride = this.#stride;
    if (bins.length === 0) return -1;
    let at = 0;
    for (let left = (bins.length / stride) | 0; left > 1; left -= left >> 1) {
      const step = (left >> 1) * stride;
      at += step & -+(bins[at + step + LOW]! <= value);
    }
    return bins[at + LOW]! <= value && value <= bins[at + HIGH]! ? at : -1;
  }

  /** Gives each loose value a bin. */
  #settle(): void {
    const [old, loose, stride] = [this.#bins, this.#loose, this.#stride];
    const values = new Float64Array(MOST_LOOSE).map((_, at) => loose[at * stride + LOW]!).sort();
    const bins: number[] = [];
    let next = 0;
    for (let at = 0; at < MOST_LOOSE; at++) {
      const value = values[at]!;
      if (at > 0 && value === values[at - 1]) continue;
      while (next < old.length && old[next + LOW]! < value) for (let i = 0; i < stride; i++) bins.push(old[next++]!);
      bins.push(value, value);
      for (let i = WEIGHT; i < stride; i++) bins.push(0);
    }
    while (next < old.length) bins.push(old[next++]!);
    this.#bins = bins;
    this.#loose = [];
    for (let from = 0; from < loose.length; from += stride) {
      const at = this.#binOf(loose[from + LOW]!);
      for (let i = WEIGHT; i < stride; i++) bins[at + i]! += loose[from + i]!;
    }
    while (bins.length > MOST_BINS * stride) this.#mergeCheapest();
  }

  /** For each bin, what it costs to merge it with the next: their share of the nearer tail, and more across a wide gap. */
  #costs(): Float64Array {
    const [bins, stride] = [this.#bins, this.#stride];
    const last = bins.length / stride - 1;
    // Forced calls of a rare branch may have weights below 0.
    const weightOf = (bin: number): number => Math.abs(bins[bin * stride + WEIGHT]!);
    const spanOf = (from: number, to: number): number => bins[to * stride + HIGH]! - bins[from * stride + LOW]!;
    const isAtom = (bin: number): boolean => spanOf(bin, bin) === 0 && weightOf(bin) > this.#heaviest;
    const costs = new Float64Array(last);
    for (let bin = last - 1, above = weightOf(last); bin >= 0; bin--) costs[bin] = above += weightOf(bin);
    for (let bin = 0, below = weightOf(0); bin < last; bin++) {
      below += weightOf(bin + 1);
      const share = (weightOf(bin) + weightOf(bin + 1)) / Math.min(below, costs[bin]!) || 0;
      const gap = bins[(bin + 1) * stride + LOW]! - bins[bin * stride + HIGH]!;
      const around = spanOf(Math.max(0, bin - NEIGHBOURS), bin) + spanOf(bin + 1, Math.min(last, bin + NEIGHBOURS));
      costs[bin] = share * (1 + (NEIGHBOURS * gap) / around) * (isAtom(bin) || isAtom(bin + 1) ? ATOM_COST : 1);
    }
    return costs;
  }

  /** Merges pairs of bins, the cheapest first and at least one, towards the most that may be kept. */
  #mergeCheapest(): void {
    const [bins, stride, costs] = [this.#bins, this.#stride, this.#costs()];
    // Cheap pairs often share a bin, and only one of them can then merge.
    const dearest = costs.slice().sort()[costs.length - MOST_BINS + MOST_LOOSE / 2]!;
    let into = 0;
    for (let bin = 0; bin <= costs.length; bin++, into += stride) {
      for (let i = 0; i < stride; i++) bins[into + i] = bins[bin * stride + i]!;
      if (bin === costs.length || costs[bin]! > dearest) continue;
      bin++;
      bins[into + HIGH] = bins[bin * stride + HIGH]!;
      for (let i = WEIGHT; i < stride; i++) bins[into + i]! += bins[bin * stride + i]!;
    }
    bins.length = into;
  }
}
