import { type LiftedModel, type Scalar, Tracked } from "../general/algebra.ts";
import { NumberArray } from "../general/runtime/typed-arrays.ts";
import { type Fields, type Layout, layoutOf } from "./layout.ts";

/** A state with more kinds of object, or nested deeper, is left to the general copy. */
const MOST_LAYOUTS = 24;
const DEEPEST = 64;
/** The general copy is taken to cost as much as a quick one of so many values. */
const GENERAL_COPY = 256;
/** Scanning so many objects is quicker than hashing one. */
const SCANNED = 12;

/**
 * Copies and compares a chain's states, which happens at nearly every step. Arrays, typed arrays, Maps, Sets, records and instances
 * take a quick way; a state with anything else is copied by the lifted model, and never found equal.
 */
export class States {
  /** How many values the latest copy went through. */
  size = 0;
  private readonly lifted: LiftedModel;
  private readonly layouts: Layout[] = [];
  /** Those of earlier jobs, which need not be written again. */
  private spareLayouts: Layout[] = [];
  private readonly originals: object[] = [];
  private readonly copies: object[] = [];
  private readonly laterCopies = new Map<object, object>();
  private objects = 0;
  private depth = 0;
  private isUnusual = false;
  private convert: (tracked: Tracked) => Scalar = (tracked) => tracked;

  constructor(lifted: LiftedModel) {
    this.lifted = lifted;
  }

  /** Forgets what earlier states were like, so that a job does not depend on those before it. */
  reset(): void {
    this.isUnusual = false;
    this.size = 0;
    this.spareLayouts = [...this.layouts.splice(0), ...this.spareLayouts].slice(0, MOST_LAYOUTS);
  }

  copy(state: unknown, convert: (tracked: Tracked) => Scalar): unknown {
    if (!this.isUnusual) {
      this.convert = convert;
      this.objects = this.depth = this.size = 0;
      const copy = this.visit(state);
      if (this.objects > SCANNED) this.laterCopies.clear();
      if (!this.isUnusual) return copy;
    }
    this.size = GENERAL_COPY;
    return this.lifted.copyState(state, convert);
  }

  /**
   * Whether two states are equal to the last bit. Nearness would not do: two states a hair apart may lie on either side
   * of a threshold that a later step looks at.
   */
  areEqual(first: unknown, second: unknown): boolean {
    // The count of objects also ends the walk of a state that refers to itself.
    this.objects = -2 * this.size - SCANNED;
    return !this.isUnusual && this.same(first, second);
  }

  private readonly same = (first: unknown, second: unknown): boolean => {
    if (first === second) return true;
    if (typeof first !== "object" || typeof second !== "object" || !first || !second || this.objects++ > 0)
      return false;
    if (Array.isArray(first) || first instanceof NumberArray) {
      const items = second as ArrayLike<unknown>;
      if (second.constructor !== first.constructor || first.length !== items.length) return false;
      for (let index = 0; index < first.length; index++) if (!this.same(first[index], items[index])) return false;
      return true;
    }
    if (first instanceof Map || first instanceof Set) {
      return second.constructor === first.constructor && this.same([...first], [...(second as Set<unknown>)]);
    }
    const layout = this.layoutFor(first);
    return layout?.fits(second) === true && layout.same(first as Fields, second as Fields, this.same);
  };

  private readonly visit = (value: unknown): unknown => {
    this.size++;
    if (typeof value === "function") return this.lifted.copyState(value, this.convert);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Tracked) return this.convert(value);
    if (this.isUnusual || this.lifted.isShared(value)) return value;
    for (let index = Math.min(this.objects, SCANNED) - 1; index >= 0; index--) {
      if (this.originals[index] === value) return this.copies[index];
    }
    const known = this.objects > SCANNED ? this.laterCopies.get(value) : undefined;
    if (known) return known;
    this.isUnusual = ++this.depth > DEEPEST;
    const copy = this.copyObject(value);
    this.depth--;
    return copy;
  };

  private copyObject(original: object): unknown {
    const { visit } = this;
    if (original.constructor === Array) {
      const items = original as unknown[];
      const copy = this.register(original, items.slice());
      for (let index = 0; index < items.length; index++) {
        if (typeof items[index] !== "number") copy[index] = visit(items[index]);
      }
      this.size += items.length;
      return copy;
    }
    if (original instanceof NumberArray && !original.isView) {
      const copy = this.register(original, Reflect.construct(original.constructor, [original.length]) as NumberArray);
      for (let index = 0; index < original.length; index++) copy[index] = visit(original[index]) as Scalar;
      return copy;
    }
    // The lifted model's Map and Set extend the native ones, and a user's class extends those in turn.
    const base = (original instanceof Map || original instanceof Set) && Object.getPrototypeOf(original.constructor);
    if (base === Map) {
      const copy = this.register(original, new (original.constructor as MapConstructor)());
      for (const [key, value] of original as Map<unknown, unknown>) copy.set(visit(key), visit(value));
      return copy;
    }
    if (base === Set) {
      const copy = this.register(original, new (original.constructor as SetConstructor)());
      for (const item of original as Set<unknown>) copy.add(visit(item));
      return copy;
    }
    const layout = this.layoutFor(original);
    this.isUnusual ||= !layout;
    const copy = layout && this.register(original, layout.blank());
    layout?.fill(copy!, original as Fields, visit);
    return copy;
  }

  private register<Copy extends object>(original: object, copy: Copy): Copy {
    if (this.objects < SCANNED) {
      this.originals[this.objects] = original;
      this.copies[this.objects] = copy;
    } else {
      this.laterCopies.set(original, copy);
    }
    this.objects++;
    return copy;
  }

  private layoutFor(object: object): Layout | undefined {
    const { layouts } = this;
    for (let index = 0; index < layouts.length; index++) if (layouts[index]!.fits(object)) return layouts[index];
    const prototype = Object.getPrototypeOf(object);
    const sharesClass = prototype === null || prototype === Object.prototype || this.lifted.isShared(prototype);
    if (!sharesClass || layouts.length === MOST_LAYOUTS) return undefined;
    const spare = this.spareLayouts.findIndex((layout) => layout.fits(object));
    const layout = spare < 0 ? layoutOf(object) : this.spareLayouts.splice(spare, 1)[0];
    if (layout) layouts.push(layout);
    return layout;
  }
}
