import { NotCompilable } from "../../engine.ts";
import type { Memory } from "../backend/backend.ts";
import type { Structs } from "../backend/structs.ts";
import { type Expression, operation, Variable } from "../ir/expression.ts";
import type { Struct } from "../ir/heap.ts";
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

/** All that the heap holds at one time. */
export interface HeapImage {
  readonly floats: Float64Array;
  readonly gaps: readonly number[];
  readonly credit: number;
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

  save(): HeapImage {
    return { floats: this.#memory.heap.slice(this.start, this.top), gaps: [...this.#gaps], credit: this.#credit };
  }

  /** Without an image, the heap is left empty. */
  restore(image?: HeapImage): void {
    const { heap } = this.#memory;
    if (image && image.floats.length > 0) heap.set(image.floats, this.start);
    this.top = this.extent = this.start + (image?.floats.length ?? 0);
    this.#gaps = [...(image?.gaps ?? [])];
    this.#credit = image?.credit ?? LEAST_CYCLE;
    heap[this.dueAt] = 0;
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
    const { heap } = this.#memory;
    const gaps: number[] = [];
    let [end, live] = [this.start, 0];
    for (const at of Int32Array.from(this.#mark(roots)).sort()) {
      heap[at] = -heap[at]!;
      const size = Math.floor((heap[at]! - MARK) / KINDS);
      if (at - end >= SHORTEST_RUN) gaps.push(at, end);
      end = Math.max(end, at + size);
      live += size;
    }
    this.#gaps = gaps.reverse();
    this.top = end;
    // The work of a collection is in proportion to what is alive, so that is how much may be made before the next.
    this.#credit = Math.max(LEAST_CYCLE, live);
    heap[this.dueAt] = 0;
    return 0;
  };

  /** Negates the header of each object that can be reached, and says where those are. A root may be out of date. */
  #mark(roots: number): number[] {
    const [{ heap }, { all }, { headerSize, start, top }] = [this.#memory, this.#structs, this];
    const marked: number[] = [];
    const reach = (address: number) => {
      const at = address - headerSize;
      if (!(at >= start && at < top && at % headerSize === 0)) return;
      const header = heap[at]! - MARK;
      if (!(header >= KINDS && at + Math.floor(header / KINDS) <= top && all[header % KINDS])) return;
      heap[at] = -heap[at]!;
      marked.push(at);
    };
    for (let root = 0; root < roots; root++) reach(heap[this.rootsAt + root]!);
    for (const at of marked) {
      const header = -heap[at]! - MARK;
      const { size, addresses } = all[header % KINDS]!;
      const end = addresses.length > 0 ? at + Math.floor(header / KINDS) : at;
      for (let item = at + headerSize; item < end; item += size)
        for (const offset of addresses) reach(heap[item + offset]!);
    }
    return marked;
  }

  #raiseTop(to: number): void {
    if (to > MOST_FLOATS) throw new NotCompilable("its objects take more than 1 GiB", "the model");
    if (to > this.#memory.heap.length) this.#memory.grow(Math.min(MOST_FLOATS, to + (to - this.start) + LEAST_CYCLE));
    this.top = to;
    this.extent = Math.max(this.extent, to);
  }
}
