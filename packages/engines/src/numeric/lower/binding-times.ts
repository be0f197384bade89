import type { Node } from "acorn";
import { readFunction } from "../../source/read-function.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { type Form, newForm } from "./value.ts";

/** Thrown to end an attempt that has just learned something without which it cannot go on. */
export const startAgain = Symbol("start again");

/**
 * What earlier attempts at lowering a model have found. The first attempt takes every variable for a constant and
 * unrolls every loop. Where that fails it leaves a lesson, and the next attempt starts afresh.
 */
export class BindingTimes {
  /** Rises with every lesson. */
  count = 0;
  /** Whether to unroll even long loops, as a model needs that builds its arrays or names its streams in one. */
  readonly unrollsAll: boolean;
  readonly #forms = new Map<Node, Map<string, Form>>();
  readonly #rolled = new Set<Node>();
  readonly #sources: Map<object, SourceFunction>;

  constructor(earlier?: BindingTimes) {
    this.unrollsAll = earlier !== undefined;
    this.#sources = earlier === undefined ? new Map() : earlier.#sources;
  }

  get mayUnrollMore(): boolean {
    return !this.unrollsAll && this.#rolled.size > 0;
  }

  /** BindingTimes are about nodes, so each function is parsed only once. */
  sourceOf(fn: object): SourceFunction {
    if (!this.#sources.has(fn)) this.#sources.set(fn, readFunction(fn));
    return this.#sources.get(fn)!;
  }

  /** Whether the variable or member of this name, made by this code, is assigned on a condition or in a loop. */
  varies(origin: Node, name: string): boolean {
    return this.#forms.get(origin)?.has(name) ?? false;
  }

  /** What such a variable or member holds. To ask is to learn that it varies. */
  formOf(origin: Node, name: string): Form {
    if (!this.varies(origin, name)) {
      this.#forms.set(origin, (this.#forms.get(origin) ?? new Map<string, Form>()).set(name, newForm()));
      this.count++;
    }
    return this.#forms.get(origin)!.get(name)!;
  }

  isRolled(loop: Node): boolean {
    return this.#rolled.has(loop);
  }

  learnRolled(loop: Node): void {
    this.#rolled.add(loop);
    this.count++;
  }
}
