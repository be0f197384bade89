import type { Node } from "acorn";
import { type Discontinuity, type DrawMode, NotCompilable } from "../../engine.ts";
import { kinksIn } from "../../source/kinks.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { type Operand, Table, Variable } from "../ir/expression.ts";
import type { JumpSite } from "../ir/statement.ts";
import type { BindingTimes } from "./binding-times.ts";
import { Emitter } from "./emitter.ts";
import type { Value } from "./value.ts";

/** Bounds the time spent on a model that unrolls into too much. */
const MOST_NODES = 400_000;
const MOST_STATEMENTS = 40_000;

/** The draw mode of a program for the boundary term: the host makes its draws, and even its kinks have sites. */
export const TRACED: DrawMode = { scored: "none" };

/** Inlines a call of one of the user's functions. */
type Inline = (context: Context, callee: Value, receiver: Value, args: readonly Value[]) => Value;

/** One attempt at lowering a model, and how far it has come in the user's code. */
export class Context {
  readonly code = new Emitter();
  readonly score = new Variable();
  readonly lessons: BindingTimes;
  readonly drawMode: DrawMode | undefined;
  /** The loops being unrolled, outermost first, with the size of the code at the start of each. */
  readonly unrolling: { readonly loop: Node; readonly start: number }[] = [];
  /** The shapes of the Weibull variates that each stream is to make. */
  readonly weibullShapes = new Map<string, Set<number>>();
  /** Whether comparisons here can affect the outputs. */
  watching = true;
  /** The number of uses of an array's items so far. A loop that makes none gains nothing from unrolling. */
  itemUses = 0;
  /** How many calls are being inlined. */
  depth = 0;
  readonly #inline: Inline;
  readonly #lessonsAtStart: number;
  #source: SourceFunction;
  #node: Node;
  #visits = 0;
  readonly #tables = new Map<unknown, Table>();

  constructor(lessons: BindingTimes, drawMode: DrawMode | undefined, source: SourceFunction, inline: Inline) {
    this.#inline = inline;
    this.lessons = lessons;
    this.#lessonsAtStart = lessons.count;
    this.drawMode = drawMode;
    this.#source = source;
    this.#node = source.node;
  }

  /** Whether this attempt has learned something, and so must be made again. */
  get isVoid(): boolean {
    return this.lessons.count > this.#lessonsAtStart;
  }

  get node(): Node {
    return this.#node;
  }

  /** Expressions hold calls, and calls statements, which hold expressions: this closes that circle. */
  inline(callee: Value, receiver: Value, args: readonly Value[]): Value {
    return this.#inline(this, callee, receiver, args);
  }

  /** Does `work` with this node as the place of any site or refusal. */
  at<Result>(source: SourceFunction, node: Node, work: () => Result): Result {
    if (++this.#visits > MOST_NODES || this.code.size > MOST_STATEMENTS) this.refuse("it unrolls into too much code");
    const [outerSource, outerNode] = [this.#source, this.#node];
    this.#source = source;
    this.#node = node;
    try {
      return work();
    } finally {
      this.#source = outerSource;
      this.#node = outerNode;
    }
  }

  /** Where the lowering is now. Finding a line is slow, so that is left until it is asked for. */
  place(): () => string {
    const [source, node] = [this.#source, this.#node];
    return () => source.placeOf(node);
  }

  /** The error with which to give up on this code, now or when a run gets there. */
  refusal(reason: string): () => NotCompilable {
    const place = this.place();
    return () => new NotCompilable(reason, place);
  }

  refuse(reason: string): never {
    throw this.refusal(reason)();
  }

  site(kind: Discontinuity["kind"], text?: string, isKink = false): JumpSite | undefined {
    if (!this.watching || this.drawMode === undefined) return undefined;
    const [source, node] = [this.#source, this.#node];
    isKink ||= kind === "comparison" && kinksIn(source).has(node);
    if (isKink && this.drawMode !== TRACED) return undefined;
    let discontinuity: Discontinuity | undefined;
    const describe = () => {
      discontinuity ??= { kind, place: source.placeOf(node), text: text ?? source.textOf(node) };
      return discontinuity;
    };
    return { kind, node, isKink, describe };
  }

  /** Reports a discontinuity here if a run finds that an operand moves while the condition, an int, holds. */
  watch(
    kind: Discontinuity["kind"],
    operands: readonly Operand[],
    condition: () => Operand = () => 1,
    text?: string,
  ): void {
    const site = operands.some((operand) => typeof operand !== "number") && this.site(kind, text);
    if (site) this.code.emit({ kind: "watch", site, operands, when: condition() });
  }

  /** The same table for the same members, so that later passes can tell that two elements are one. */
  tableOf(members: readonly Operand[]): Table {
    return this.#intern(this.code.keyOf(members), members);
  }

  /** A table over an array from outside the model, however long; nothing unless it holds only numbers. */
  tableOfData(data: ArrayLike<unknown>): Table | undefined {
    const numeric = this.#tables.has(data) || Array.prototype.findIndex.call(data, (x) => typeof x !== "number") < 0;
    return numeric ? this.#intern(data, data as ArrayLike<number>) : undefined;
  }

  #intern(key: unknown, members: ArrayLike<Operand>): Table {
    if (!this.#tables.has(key)) this.#tables.set(key, new Table(members));
    return this.#tables.get(key)!;
  }
}
