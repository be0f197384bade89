import { NotCompilable } from "../../engine.ts";
import type { Memory } from "../backend/backend.ts";
import type { Structs } from "../backend/structs.ts";
import { type Expression, operation, Variable } from "../ir/expression.ts";
import type { Column, Struct } from "../ir/heap.ts";
import type { Allocator } from "../passes/allocations.ts";

/** In floats: 1 GiB, so that an address in bytes is still a positive int. */
const MOST_FLOATS = 2 ** 27;
/** A run is cleared just before its use, and fits the processor's nearest cache. */
const LONGEST_RUN = 2048;
/** A shorter gap is not worth a call of the host. */
const SHORTEST_RUN = 32;
/** At least this many floats are handed out between two collections. They fit the second cache. */
const LEAST_CYCLE = 2 ** 15;
/** A header is MARK + size × KINDS + the kind. Few other numbers look like one, and those only delay some freeing. */
const MARK = 2 ** 50;
const KINDS = 2 ** 16;

/** The objects that were alive at one time: where their headers lay, in order, and their floats one after another. */
export interface HeapImage {
  readonly headers: Int32Array;
  readonly floats: Float64Array;
}

const EMPTY: HeapImage = { headers: new Int32Array(), floats: new Float64Array() };

function sizeIn(header: number): number {
  return Math.floor((header - MARK) / KINDS);
}

/**
 * The memory of a model's objects, which follows all else and grows as needed. The program bumps a pointer through
 * free runs, and a mark-and-sweep collector finds those. No object ever moves, so a tape may hold addresses.
 */
export class ObjectHeap implements Allocator {
  readonly next = new Variable("int");
  readonly limit = new Variable("int");
  readonly limitAt: number;
  readonly dueAt: number;
  readonly rootsAt: number;
  readonly headerSize: number;
  /** The objects lie from `start` to `top`, and have never reached beyond `extent` in this run. */
  start = 0;
  top = 0;
  extent = 0;
  readonly #structs: Structs;
  #memory!: Memory;
  /** The starts and ends of the free runs below `top`, the lowest last. */
  #gaps: number[] = [];
  /** What may still be handed out before a collection is due. */
  #credit = LEAST_CYCLE;

  /** The program and the heap talk through the floats from `mailbox` on: two, and then the roots. */
  constructor(structs: Structs, mailbox: number) {
    this.#structs = structs;
    this.headerSize = structs.spacing;
    [this.limitAt, this.dueAt, this.rootsAt] = [mailbox, mailbox + 1, mailbox + 2];
  }

  headerOf(struct: Struct, size: Expression): Expression {
    const sized = operation("multiply", operation("toFloat", size), KINDS);
    return operation("add", sized, MARK + this.#structs.of(struct).id);
  }

  attach(memory: Memory): void {
    this.#memory = memory;
    this.start = this.top = this.extent = 2 * Math.ceil(memory.heap.length / 2);
  }

  save(roots: readonly number[]): HeapImage {
    const { heap } = this.#memory;
    const headers = Int32Array.from(this.reachable(roots)).sort();
    const floats = new Float64Array(headers.reduce((total, at) => total + sizeIn(heap[at]!), 0));
    let next = 0;
    for (const at of headers) for (let i = at, end = at + sizeIn(heap[at]!); i < end; i++) floats[next++] = heap[i]!;
    return { headers, floats };
  }

  /** Puts each object back at its address. Without an image, the heap is left empty. */
  restore({ headers, floats }: HeapImage = EMPTY): void {
    this.extent = this.start;
    let next = 0;
    for (const at of headers) {
      const end = at + sizeIn(floats[next]!);
      this.#raiseTop(end);
      const { heap } = this.#memory;
      for (let i = at; i < end; i++) heap[i] = floats[next++]!;
    }
    this.#sweep(headers);
  }

  /** The addresses at which the objects with these headers keep a column. */
  addressesOf(column: Column, headers: Iterable<number>): number[] {
    const { heap } = this.#memory;
    const found: number[] = [];
    if (!this.#structs.has(column)) return found;
    const [{ id, size }, { offset }] = [this.#structs.of(column.struct), this.#structs.slotOf(column, 0)];
    for (const at of headers) {
      const end = (heap[at]! - MARK) % KINDS === id ? at + sizeIn(heap[at]!) : at;
      for (let item = at + this.headerSize; item < end; item += size) found.push(item + offset);
    }
    return found;
  }

  readonly refill = (size: number): number => {
    const gaps = this.#gaps;
    let at = gaps.length - 2;
    while (at >= 0 && gaps[at + 1]! - gaps[at]! < size) at -= 2;
    const from = at < 0 ? this.top : gaps[at]!;
    const to = Math.min(from + Math.max(size, LONGEST_RUN), at < 0 ? Infinity : gaps[at + 1]!);
    if (at < 0) this.#raiseTop(to);
    else if (gaps[at + 1]! - to >= SHORTEST_RUN) gaps[at] = to;
    else gaps.splice(at, 2);
    // Gaps too short for a small object would be searched again and again.
    if (size <= LONGEST_RUN) gaps.length = Math.min(gaps.length, Math.max(0, at + 2));
    const { heap } = this.#memory;
    heap.fill(0, from, to);
    heap[this.limitAt] = to;
    this.#credit -= to - from;
    heap[this.dueAt] = this.#credit > 0 ? 0 : 1;
    return from;
  };

  readonly collect = (roots: number): number => {
    this.#sweep(Int32Array.from(this.reachable(this.#memory.heap.subarray(this.rootsAt, this.rootsAt + roots))).sort());
    return 0;
  };

  /** Where the headers of the objects lie that can be reached from some addresses, breadth first. A root may be stale. */
  reachable(roots: Iterable<number>): number[] {
    const [{ heap }, { all }, { headerSize, start, top }] = [this.#memory, this.#structs, this];
    const marked: number[] = [];
    if (top === start) return marked;
    const ints = new Int32Array(heap.buffer);
    // A header is marked by its sign.
    const reach = (address: number) => {
      const at = address - headerSize;
      if (!(at >= start && at < top && at % headerSize === 0)) return;
      const header = heap[at]!;
      if (!(sizeIn(header) > 0 && at + sizeIn(header) <= top && all[(header - MARK) % KINDS])) return;
      heap[at] = -header;
      marked.push(at);
    };
    for (const root of roots) reach(root);
    for (const at of marked) {
      const header = -heap[at]!;
      const { size, addresses } = all[(header - MARK) % KINDS]!;
      const end = addresses.length > 0 ? at + sizeIn(header) : at;
      for (let item = at + headerSize; item < end; item += size)
        for (const { offset, type } of addresses)
          reach(type === "int" ? ints[2 * (item + offset)]! : heap[item + offset]!);
    }
    for (const at of marked) heap[at] = -heap[at]!;
    return marked;
  }

  /** Frees all but the objects with these headers, which are in order. */
  #sweep(headers: Int32Array): void {
    const { heap } = this.#memory;
    const gaps: number[] = [];
    let [end, live] = [this.start, 0];
    for (const at of headers) {
      if (at - end >= SHORTEST_RUN) gaps.push(at, end);
      end = Math.max(end, at + sizeIn(heap[at]!));
      live += sizeIn(heap[at]!);
    }
    this.#gaps = gaps.reverse();
    this.top = end;
    // The work of a collection is in proportion to what is alive, so that is how much may be made before the next.
    this.#credit = Math.max(LEAST_CYCLE, live);
    heap[this.dueAt] = 0;
  }

  #raiseTop(to: number): void {
    if (to > MOST_FLOATS) throw new NotCompilable("its objects take more than 1 GiB", "the model");
    if (to > this.#memory.heap.length) this.#memory.grow(Math.min(MOST_FLOATS, to + (to - this.start) + LEAST_CYCLE));
    this.top = to;
    this.extent = Math.max(this.extent, to);
  }
}
