import { type Fill, fillRoots, type Generator } from "@monro/simulation";
import type { Memory } from "../backend/backend.ts";
import { operation, Variable } from "../ir/expression.ts";
import { assign, type Statement, type VariateForm } from "../ir/statement.ts";
import { LONGEST_RESERVATION, type Tap } from "../passes/variates.ts";
import type { CallMeter } from "./call-meter.ts";

/** Both fit in the processor's nearest cache. */
const HEADS_SIZE = 2048;
const LONGEST_FILL = 1024;
/** The generator is quickest from a multiple of this. */
const ALIGNMENT = 256;
const tailSize = LONGEST_RESERVATION + LONGEST_FILL + ALIGNMENT;

const evenFrom = (count: number): number => 2 * Math.ceil(count / 2);

/**
 * Keeps one stream's variates ready in the heap. The heads hold the first draws of many replications, so that a short
 * one costs no call of the generator. The tail holds what follows in the present replication, or in a chain.
 * The sizes adapt to use, and never change a value.
 */
export class Feed implements Tap {
  readonly stream: string;
  readonly cursor = new Variable("int");
  readonly limit = new Variable("int");
  /** Where the next replication's head begins, how wide a head is, and how many variates have gone unused. */
  readonly head = new Variable("int");
  readonly width = new Variable("int");
  readonly unused = new Variable("int");
  readonly call: Variable;
  readonly offsets: Tap["offsets"];
  readonly start: number;
  readonly refilledLimit: number;
  readonly end: number;
  readonly #meter: CallMeter;
  #generator: Generator | undefined;
  readonly #fill: Fill = { replication: 0, position: 0, width: 0, count: 0, offset: 0 };
  readonly #adapts: boolean;
  #memory!: Memory;
  #seen: { readonly heap: Float64Array; readonly views: Map<VariateForm, Float64Array> } | undefined;
  #headWidth: number;
  #margin = 2;
  #firstHead = 0;
  /** The replication in the tail, and the position in it that follows the tail. */
  #replication = 0;
  #position = 0;
  #made = 0;
  #overflows = 0;

  /** `mostDraws` bounds what one replication draws; it may be infinite. */
  constructor(stream: string, forms: ReadonlySet<VariateForm>, mostDraws: number, start: number, meter: CallMeter) {
    this.call = meter.call;
    this.#meter = meter;
    this.stream = stream;
    this.#adapts = mostDraws > LONGEST_RESERVATION;
    this.#headWidth = this.#adapts ? 16 : Math.max(2, evenFrom(mostDraws));
    this.start = start;
    const kept = new Set(
      [...forms].flatMap((form): VariateForm[] => (typeof form === "number" ? ["exponential", form] : [form])),
    );
    this.offsets = new Map([...kept].map((form, position) => [form, position * (HEADS_SIZE + tailSize)]));
    this.refilledLimit = start + HEADS_SIZE + tailSize;
    this.end = start + kept.size * (HEADS_SIZE + tailSize);
  }

  /** The code around the call of one replication. */
  around(call: readonly Statement[]): Statement[] {
    const { cursor, limit, head, width, unused } = this;
    const left = operation("addInts", limit, operation("multiplyInts", cursor, -1));
    const after = this.#adapts ? [assign(unused, operation("addInts", unused, left))] : [];
    return [
      assign(cursor, head),
      assign(head, operation("addInts", head, width)),
      assign(limit, head),
      ...call,
      ...after,
    ];
  }

  attach(memory: Memory): void {
    this.#memory = memory;
  }

  /** Goes to a position of a replication, with nothing ready. The caller sets `cursor` and `limit` to `refilledLimit`. */
  seek(generator: Generator, replication: number, position: number): void {
    this.#generator = generator;
    this.#replication = replication;
    this.#position = position;
  }

  /** The position of the variate at this cursor in the tail. */
  positionAt(cursor: number): number {
    return this.#position - (this.refilledLimit - cursor);
  }

  get headWidth(): number {
    return this.#headWidth;
  }

  get mostHeads(): number {
    return Math.floor(HEADS_SIZE / this.#headWidth);
  }

  fillHeads(first: number, count: number): void {
    this.#firstHead = first;
    this.#made = this.#overflows = 0;
    this.#generate(first, 0, this.#headWidth, count * this.#headWidth, this.start);
  }

  /** Aims at heads that about one replication in ten outgrows. */
  adapt(replications: number, unused: number): void {
    if (!this.#adapts) return;
    const share = this.#overflows / replications;
    if (share > 1 / 8) this.#margin = Math.min(1.25 * this.#margin + 1, LONGEST_FILL);
    else if (share < 1 / 16) this.#margin *= 0.97;
    const mean = (this.#made - unused) / replications;
    this.#headWidth = Math.min(Math.max(2, evenFrom(mean + this.#margin)), LONGEST_FILL);
  }

  readonly refill = (cursor: number, limit: number, count: number, call: number): number => {
    if (limit !== this.refilledLimit) {
      this.#replication = this.#firstHead + (limit - this.start) / this.#headWidth - 1;
      this.#position = this.#headWidth;
      this.#overflows++;
    }
    // After a seek the position may be odd, and then nothing is left to keep.
    const from = this.#position - (this.#position % 2);
    const wanted = from + Math.min(Math.max(count + 1, 16, from / 2), LONGEST_FILL);
    const to = wanted > ALIGNMENT ? ALIGNMENT * Math.ceil(wanted / ALIGNMENT) : evenFrom(wanted);
    const fresh = this.refilledLimit - (to - from);
    const kept = fresh - (limit - cursor);
    if (cursor < limit) for (const view of this.#views.values()) view.copyWithin(kept, cursor, limit);
    this.#generate(this.#replication, from, to - from, to - from, fresh);
    const skipped = this.#position - from;
    this.#meter.add(call, to - this.#position);
    this.#position = to;
    return kept + skipped;
  };

  /** For each form, the heap as seen from its offset. */
  get #views(): Map<VariateForm, Float64Array> {
    const { heap } = this.#memory;
    if (this.#seen?.heap !== heap)
      this.#seen = { heap, views: new Map([...this.offsets].map(([form, offset]) => [form, heap.subarray(offset)])) };
    return this.#seen.views;
  }

  #generate(replication: number, position: number, width: number, count: number, offset: number): void {
    const fill = this.#fill;
    fill.replication = replication;
    fill.position = position;
    fill.width = width;
    fill.count = count;
    fill.offset = offset;
    const exponentials = this.#views.get("exponential");
    this.#generator!(fill, this.#views.get("uniform"), exponentials);
    for (const [form, view] of this.#views) {
      if (typeof form === "number") fillRoots(exponentials!.subarray(offset, offset + count), form, view, offset);
    }
    this.#made += count;
  }
}
