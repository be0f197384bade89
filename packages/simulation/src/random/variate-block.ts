import type { DrawMeter } from "./draw-meter.ts";
import type { Fill, Generator } from "./generator.ts";

const SMALLEST_FILL = 8;
const LARGEST_FILL = 512;
/** Replications that draw more than this gain nothing from being filled together. */
const WIDEST_HEAD = 32;
const NOTHING = new Float64Array(0);
const fill: Fill = { replication: 0, position: 0, width: 0, count: 0, offset: 0 };

/**
 * The next variates of one stream: read at `cursor`, and `refill` on reaching `limit`.
 *
 * The first half of the arrays holds the heads of consecutive replications, so that a short replication costs no call
 * of the generator. The second half holds what follows in the present one. Sizes adapt to use, and never change a value.
 */
export class VariateBlock {
  uniforms = NOTHING;
  /** −log(1 − u) for the uniform at the same index. */
  exponentials = NOTHING;
  cursor = 0;
  limit = 0;

  private readonly generator: Generator;
  private readonly meter: DrawMeter;
  private replication = 0;
  /** The position in the stream of index 0. */
  private origin = 0;
  private firstHead = 0;
  private heads = 0;
  private headWidth = 2;
  private usualDraws = 0;

  constructor(generator: Generator, meter: DrawMeter) {
    this.meter = meter;
    this.generator = generator;
  }

  /** The number of uniforms drawn so far in this replication. */
  get position(): number {
    return this.origin + this.cursor;
  }

  /** Goes to the first uniform of a replication. */
  start(replication: number): void {
    const head = replication - this.firstHead;
    if (head >= 0 && head < this.heads) this.enterHead(head | 0);
    else this.startAfresh(replication);
    this.replication = replication;
  }

  /** Makes more variates, once `cursor` has reached `limit`. It may replace the arrays. */
  refill(): void {
    const position = this.origin + this.limit;
    fill.replication = this.replication;
    fill.position = position;
    const size = fillSize(Math.max(position, this.usualDraws));
    // Ending on a multiple of the size lines later fills up with the generator's own segments.
    fill.width = fill.count = size - (position % size);
    this.reserve(fill.count);
    fill.offset = this.uniforms.length >> 1;
    this.generator(fill, this.uniforms, this.exponentials);
    this.cursor = fill.offset;
    this.limit = fill.offset + fill.count;
    this.origin = position - this.cursor;
    this.meter.add(fill.count);
  }

  private enterHead(head: number): void {
    this.cursor = head * this.headWidth;
    this.limit = this.cursor + this.headWidth;
    this.origin = 0 - this.cursor;
  }

  private startAfresh(replication: number): void {
    // Follows a rise at once and a fall slowly: a head that is too short costs more than one that is too long.
    this.usualDraws = Math.max(Math.min(this.position, LARGEST_FILL), this.usualDraws - 1 - (this.usualDraws >> 2));
    if (replication !== this.replication + 1 || this.usualDraws === 0 || this.usualDraws > WIDEST_HEAD) {
      this.origin = this.cursor = this.limit = 0;
      return;
    }
    fill.replication = replication;
    fill.position = fill.offset = 0;
    fill.width = powerOfTwoFrom(Math.max(2, this.usualDraws));
    fill.count = fillSize(4 * Math.max(this.heads, 1) * fill.width);
    this.reserve(fill.count);
    this.generator(fill, this.uniforms, this.exponentials);
    this.firstHead = replication;
    this.heads = fill.count / fill.width;
    this.headWidth = fill.width;
    this.enterHead(0);
  }

  private reserve(count: number): void {
    if (2 * count <= this.uniforms.length) return;
    const length = 2 * (count <= 4 * SMALLEST_FILL ? 4 * SMALLEST_FILL : LARGEST_FILL);
    const both = new Float64Array(2 * length);
    this.uniforms = both.subarray(0, length);
    this.exponentials = both.subarray(length);
    this.heads = 0;
  }
}

function powerOfTwoFrom(least: number): number {
  return 1 << (32 - Math.clz32(least - 1));
}

function fillSize(wanted: number): number {
  return powerOfTwoFrom(Math.min(Math.max(wanted, SMALLEST_FILL), LARGEST_FILL));
}
