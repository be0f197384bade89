import { readFunction } from "../../source/read-function.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { prelude } from "../prelude/index.ts";
import { type Alternative, Form, Shape, Singleton } from "./forms.ts";
import type { Scope } from "./value.ts";

/** What may be learned of the loop or of the objects at one origin. */
type Fact =
  /** The loop stays a loop. */
  | "rolled"
  /** The objects live in the heap from their birth. */
  | "escapes"
  /** The arrays change their length as the model runs. */
  | "resizes";

/** A place in the code together with the calls that lead to it, so that each use of a function has its own facts. */
export class Origin {
  readonly facts = new Set<Fact>();
  /** What each variable or member holds that is assigned on a condition or in a loop. */
  readonly varying = new Map<string, Form>();
  /** The fields that a record gains after its birth, or the variables of a scope that a stored function uses. */
  readonly lateNames = new Set<string>();
  readonly shapes = new Map<string, Shape>();
  readonly #singletons: Singleton[] = [];
  readonly #children = new Map<unknown, Origin>();
  readonly #parent: Origin | undefined;
  readonly #key: unknown;

  constructor(parent?: Origin, key?: unknown) {
    this.#parent = parent;
    this.#key = key;
  }

  child(key: unknown): Origin {
    return this.#children.get(key) ?? this.#children.set(key, new Origin(this, key)).get(key)!;
  }

  /** The origin of the body of a function that is called here. A call that is under way already shares its own. */
  enter(callee: unknown): Origin {
    for (let outer = this.#parent; outer !== undefined; outer = outer.#parent)
      if (outer.#key === callee && outer.#parent!.#key === this.#key) return outer;
    return this.child(callee);
  }

  singleton(ordinal: number): Singleton {
    this.#singletons[ordinal] ??= new Singleton(this);
    return this.#singletons[ordinal];
  }
}

/**
 * The binding-time analysis of a partial evaluator: what is known when compiling, and what only when running. It is
 * found by trial. The first attempt takes every variable for a constant, keeps every object out of memory and unrolls
 * every loop. Where that fails it learns a fact, and another attempt follows, until one learns nothing.
 */
export class BindingTimes {
  /** Rises with everything that is learned. */
  count = 0;
  readonly root = new Origin();
  /** Whether to unroll even long loops, as a model needs that builds its arrays or names its streams in one. */
  readonly unrollsAll: boolean;
  /** Whether a loop over arrays was rolled only for its length. */
  mayUnrollMore = false;
  /** The scope around each function from outside the model, and whether that function is of the prelude. */
  readonly outermostScopes = new Map<SourceFunction, Scope>();
  readonly preludeSources: WeakSet<SourceFunction>;
  readonly #forms: Form[] = [];
  /** The attempt that learns a fact is partly made without it, so the next one is followed by a pruning too. */
  #prunesDue = 0;
  /** Whether a stored function may be listed with a scope that is no longer the nearest to last. */
  #haveScopesChanged = false;
  /** Whether the forms hold anything that was found under other facts. */
  #areFormsMixed = false;
  readonly #ids = new Map<unknown, number>();
  readonly #sources: Map<object, SourceFunction>;

  constructor(earlier?: BindingTimes, unrollsAll = false) {
    this.unrollsAll = unrollsAll;
    this.#sources = earlier === undefined ? new Map() : earlier.#sources;
    this.preludeSources = earlier?.preludeSources ?? new WeakSet();
  }

  /** Facts are about nodes, so each function is parsed only once. */
  sourceOf(fn: object): SourceFunction {
    if (!this.#sources.has(fn)) this.#sources.set(fn, readFunction(fn));
    if (prelude.has(fn)) this.preludeSources.add(this.#sources.get(fn)!);
    return this.#sources.get(fn)!;
  }

  hasRead(fn: object): boolean {
    return this.#sources.has(fn);
  }

  /** A number that tells a value from all others, in every attempt. */
  idOf(value: unknown): number {
    if (!this.#ids.has(value)) this.#ids.set(value, this.#ids.size);
    return this.#ids.get(value)!;
  }

  learn(origin: Origin, fact: Fact): void {
    if (!origin.facts.has(fact)) this.#restructure();
    origin.facts.add(fact);
  }

  learnLateName(origin: Origin, name: string): void {
    if (origin.lateNames.has(name)) return;
    this.#restructure();
    this.#haveScopesChanged = true;
    origin.lateNames.add(name);
  }

  /** What a variable or member holds. To ask is to learn that it varies. */
  formOf(origin: Origin, name: string): Form {
    if (!origin.varying.has(name)) {
      origin.varying.set(name, this.newForm());
      this.count++;
    }
    return origin.varying.get(name)!;
  }

  newForm(keepsConstants = false): Form {
    this.#forms.push(new Form(keepsConstants));
    return this.#forms.at(-1)!;
  }

  shapeOf(origin: Origin, outline: Shape["outline"]): Shape {
    if (!origin.shapes.has(outline.signature)) origin.shapes.set(outline.signature, new Shape(origin, outline, this));
    return origin.shapes.get(outline.signature)!.root;
  }

  /** Objects of one kind that meet in a variable get one shape, as in Steensgaard's analysis of pointers. */
  unify(kept: Shape, merged: Shape): void {
    for (const origin of merged.origins) kept.origins.add(origin);
    merged.mergedInto = kept;
    this.#restructure();
  }

  /** Notes a length that the arrays of a shape may have. NaN stands for any. */
  learnLength(shape: Shape, length: number): void {
    if (Object.is(shape.length, length) || Number.isNaN(shape.length)) return;
    if (shape.length !== undefined) this.count++;
    shape.length = shape.length === undefined ? length : NaN;
  }

  /**
   * After an attempt, takes out of the forms the objects that no longer exist as they are listed, which would each cost
   * a branch.
   */
  pruneForms(isCurrent: (alternative: Alternative, earlier: readonly Alternative[]) => boolean): void {
    if (this.#prunesDue === 0) return;
    this.#prunesDue--;
    for (const form of this.#forms) {
      const kept = form.alternatives.filter(
        (one, i, all) => !(one.fn && this.#haveScopesChanged) && isCurrent(one, all.slice(0, i)),
      );
      this.count += form.alternatives.length - kept.length;
      form.alternatives = kept;
    }
    this.#haveScopesChanged = false;
  }

  /** Empties the forms unless they were all filled under the present facts, and says whether it did. */
  emptyMixedForms(): boolean {
    if (!this.#areFormsMixed) return false;
    for (const form of this.#forms) form.alternatives = [];
    this.#areFormsMixed = false;
    this.count++;
    return true;
  }

  #restructure(): void {
    this.count++;
    this.#prunesDue = 2;
    this.#areFormsMixed = true;
  }
}
