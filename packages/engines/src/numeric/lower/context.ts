import type { Node } from "acorn";
import { type Discontinuity, type DrawMode, NotCompilable } from "../../engine.ts";
import { kinksIn } from "../../source/kinks.ts";
import { isNative } from "../../source/read-function.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { type Operand, Table, Variable } from "../ir/expression.ts";
import type { JumpSite, Statement } from "../ir/statement.ts";
import type { BindingTimes, Origin } from "./binding-times.ts";
import { Emitter } from "./emitter.ts";
import type { Form, Outline, Shape, Singleton } from "./forms.ts";
import {
  constant,
  type Generator,
  type Made,
  nothing,
  type Powers,
  type Resumer,
  type Scope,
  unborn,
  type Value,
} from "./value.ts";

/**
 * The most operations in a program, with all calls inlined: some 30,000 lines of plain arithmetic. Unrolling long loops
 * is only worth a try on a small part of that. An attempt may visit ten nodes of the source for each.
 */
const MOST_STATEMENTS = { always: 250_000, ifUnrollingAll: 40_000 };
const NODES_PER_STATEMENT = 10;

/** The draw mode of a program for the boundary term: the host makes its draws, and even its kinks have sites. */
export const TRACED: DrawMode = { scored: "none" };

/** A function that calls itself is inlined only while its arguments settle how deep it goes. */
const DEEPEST_CALL = 64;

/** The steps of the lowering that lead back to those that use them, as expressions hold calls and calls expressions. */
export interface Steps {
  inline(context: Context, callee: Value, receiver: Value, args: readonly Value[], powers?: Powers): Value;
  call(context: Context, callee: Value, receiver: Value, args: readonly Value[]): Value;
  runGenerator(context: Context, generator: Generator, pause: (value: Value) => Value): Value;
  moveToHeap(context: Context, object: Exclude<Made, Scope>): void;
}

/** Where the lowering is in the user's code. */
interface Position {
  /** The function being inlined, and the node in it. */
  readonly frame: Origin;
  readonly node: Node;
  readonly isInPrelude: boolean;
  /** The same, but within the prelude the user's call of it. */
  readonly shown: { readonly source: SourceFunction; readonly node: Node };
  readonly depth: number;
  readonly onThrow?: ((thrown: () => Value) => never) | undefined;
  /** Within a stored generator: notes the objects that it asks for before they are made. */
  readonly missed?: Set<Singleton> | undefined;
}

/** One attempt at lowering a model, and how far it has come in the user's code. */
export class Context {
  readonly code = new Emitter();
  readonly score = new Variable();
  readonly times: BindingTimes;
  readonly drawMode: DrawMode | undefined;
  /** The loops being unrolled, outermost first, with the size of the code at the start of each. */
  readonly unrolling: { readonly loop: Origin; readonly start: number }[] = [];
  /** The shapes of the Weibull variates that each stream is to make. */
  readonly weibullShapes = new Map<string, Set<number>>();
  inlinedTransforms = 0;
  /** Whether comparisons here can affect the outputs. */
  watching = true;
  /** The number of uses of an array's items so far. A loop that makes none gains nothing from unrolling. */
  itemUses = 0;
  /** Whether an integer parameter could still be made a constant. */
  maySettle = false;
  /** Whether an object has moved to the heap, and whether that would end the attempt. */
  usesObjects = false;
  mustStayFlat = false;
  /** Set by a refusal that no further attempt could escape. */
  isHopeless = false;
  /** The variables that no one generator owns. */
  readonly shared = new Set<Variable>();
  /** The fields from which numbers were loaded. */
  readonly loadedFrom = new Map<Variable, Form>();
  readonly resumers = new Map<Shape, Resumer>();
  readonly singletons = new Map<Singleton, Made>();
  /** The shapes of the objects that have been made. */
  readonly shapes = new Set<Shape>();
  readonly #births = new Map<Origin, number>();
  readonly #steps: Steps;
  readonly #countAtStart: number;
  #position: Position;
  #visits = 0;
  readonly #tables = new Map<unknown, Table>();

  constructor(times: BindingTimes, drawMode: DrawMode | undefined, source: SourceFunction, steps: Steps) {
    this.#steps = steps;
    this.times = times;
    this.#countAtStart = times.count;
    this.drawMode = drawMode;
    const { node } = source;
    this.#position = { frame: times.root, node, isInPrelude: false, shown: { source, node }, depth: 0 };
  }

  /** Whether this attempt has learned something, and so must be made again. */
  get isVoid(): boolean {
    return this.times.count > this.#countAtStart;
  }

  get origin(): Origin {
    return this.#position.frame.child(this.#position.node);
  }

  get isInPrelude(): boolean {
    return this.#position.isInPrelude;
  }

  /** Set within `try`. */
  get onThrow(): Position["onThrow"] {
    return this.#position.onThrow;
  }

  inline(callee: Value, receiver: Value, args: readonly Value[], powers?: Powers): Value {
    return this.#steps.inline(this, callee, receiver, args, powers);
  }

  call(callee: Value, receiver: Value, args: readonly Value[]): Value {
    return this.#steps.call(this, callee, receiver, args);
  }

  callPrelude(fn: unknown, ...args: Value[]): Value {
    return this.inline(constant(fn), nothing, args);
  }

  runGenerator(generator: Generator, pause: (value: Value) => Value): Value {
    return this.#steps.runGenerator(this, generator, pause);
  }

  moveToHeap(object: Exclude<Made, Scope>): void {
    this.#steps.moveToHeap(this, object);
  }

  /** One of JavaScript's own functions is refused at the user's line. */
  sourceOf(fn: object): SourceFunction {
    if (!this.times.hasRead(fn) && isNative(fn))
      this.refuse(`it uses ${(fn as { name?: string }).name || "native code"}`);
    return this.times.sourceOf(fn);
  }

  /** The scope around a function from outside the model. */
  outermostScope(source: SourceFunction): Scope {
    const scopes = this.times.outermostScopes;
    if (!scopes.has(source)) scopes.set(source, { kind: "scope", source, cells: new Map() });
    return scopes.get(source)!;
  }

  /** An object that is made here and now. */
  born<const Kind extends Made>(object: Kind, origin = this.origin): Kind {
    const { region, round } = this.code;
    const ordinal = this.#births.get(origin) ?? 0;
    const singleton = round === undefined && !origin.facts.has("escapes") ? origin.singleton(ordinal) : undefined;
    const made = Object.assign(object, { birth: { origin, region, round, singleton } });
    if (singleton) {
      this.#births.set(origin, ordinal + 1);
      this.singletons.set(singleton, made);
    }
    return made;
  }

  /** Moves a new object to the heap, if an earlier attempt has seen it escape. */
  settle<Kind extends Exclude<Made, Scope>>(object: Kind): Kind {
    if (object.birth!.origin.facts.has("escapes")) this.moveToHeap(object);
    return object;
  }

  /** The shape of an object that is being put in the heap. */
  shapeFor(origin: Origin, outline: Outline): Shape {
    const shape = this.times.shapeOf(origin, outline);
    this.shapes.add(shape);
    return shape;
  }

  find(singleton: Singleton): Value {
    if (!this.singletons.has(singleton)) this.#position.missed?.add(singleton);
    return this.singletons.get(singleton) ?? unborn;
  }

  /** Does `work` with this node as the place of any site or refusal. */
  at<Result>(source: SourceFunction, node: Node, work: () => Result): Result {
    const most = this.times.unrollsAll ? MOST_STATEMENTS.ifUnrollingAll : MOST_STATEMENTS.always;
    if (++this.#visits > NODES_PER_STATEMENT * most || this.code.size > most) {
      this.isHopeless = true;
      this.refuse(`with its calls written out, it has more than ${most} operations`);
    }
    const { frame, shown, depth, onThrow, missed } = this.#position;
    const isInPrelude = this.times.preludeSources.has(source);
    const position = {
      frame,
      node,
      isInPrelude,
      shown: isInPrelude ? shown : { source, node },
      depth,
      onThrow,
      missed,
    };
    return this.#from(position, work);
  }

  /** Does `work` within a call of a function from here. */
  enter<Result>(source: SourceFunction, fn: Node, work: () => Result): Result {
    const { depth } = this.#position;
    if (depth === DEEPEST_CALL) this.refuse("it calls itself");
    return this.#from({ ...this.#position, frame: this.origin.enter(fn), depth: depth + 1 }, () =>
      this.at(source, fn, work),
    );
  }

  catching(onThrow: Position["onThrow"], work: () => void): void {
    this.#from({ ...this.#position, onThrow }, work);
  }

  asPrelude<Result>(work: () => Result): Result {
    return this.#from({ ...this.#position, isInPrelude: true }, work);
  }

  /** Gives a function that does some work as if from here, for the body of a loop over a generator. */
  bookmark(): <Result>(work: () => Result) => Result {
    const position = this.#position;
    return (work) => this.#from(position, work);
  }

  /** Writes the body of a stored generator, which runs many times and from more than one place. */
  apart(frame: Origin, missed: Set<Singleton>, write: () => void): Statement[] {
    const refusal = this.refusal("a generator throws");
    const onThrow = () => this.code.fail(refusal);
    const unrolling = this.unrolling.splice(0);
    try {
      const position = { ...this.#position, frame, missed, onThrow: this.onThrow && onThrow };
      return this.#from(position, () => this.code.repeatedly(() => this.code.routine(write)));
    } finally {
      this.unrolling.push(...unrolling);
      this.code.seal();
    }
  }

  #from<Result>(position: Position, work: () => Result): Result {
    const outer = this.#position;
    this.#position = position;
    try {
      return work();
    } finally {
      this.#position = outer;
    }
  }

  /** Notes that an object or a scope is going to the heap. */
  useHeap(): void {
    this.usesObjects = true;
    this.isHopeless ||= this.mustStayFlat;
    if (this.mustStayFlat) this.refuse("an object must be kept in memory");
  }

  /** Where the lowering is now. Finding a line is slow, so that is left until it is asked for. */
  place(): () => string {
    const { source, node } = this.#position.shown;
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
    const { source, node } = this.#position.shown;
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
