import { type Scalar, Tracked } from "../algebra.ts";
import type { Tracker } from "./tracker.ts";
import { NumberArray } from "./typed-arrays.ts";

/** The last statement of a rewritten function that uses no variable of a function around it. */
export const closedMark = '"$$closed"';

const closedEnding = /"\$\$closed";\s*\}$/;

interface CopyRules {
  convert(tracked: Tracked): Scalar;
  /** Whether an object or function never changes, so that the copy may share it. */
  isShared(value: object): boolean;
  /** Whether instances keep their class, accessors and private fields; `structuredClone` drops them. */
  readonly keepsClasses: boolean;
  refuse(what: string): never;
}

type Container = Record<PropertyKey, unknown>;

/** One deep copy. Objects reached twice are copied once, and a list of pending ones takes the place of recursion. */
class DeepCopy {
  readonly #rules: CopyRules;
  readonly #copies = new Map<object, object>();

  constructor(rules: CopyRules) {
    this.#rules = rules;
  }

  of(root: unknown): unknown {
    const copy = this.#visit(root);
    // A Map's iterator goes on to the entries that are added on the way.
    for (const [original, empty] of this.#copies) this.#fill(original as Container, empty as Container);
    return copy;
  }

  #visit(value: unknown): unknown {
    if (typeof value === "function") return this.#rules.isShared(value) ? value : this.#rules.refuse("a closure");
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Tracked) return this.#rules.convert(value);
    if (this.#rules.isShared(value)) return value;
    let copy = this.#copies.get(value);
    if (copy === undefined) {
      copy = this.#emptyLike(value);
      this.#copies.set(value, copy);
    }
    return copy;
  }

  #emptyLike(value: object): object {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Array.prototype) return [];
    if (prototype === Object.prototype) return {};
    if (value instanceof NumberArray) {
      return value.isView ? this.#rules.refuse("a subarray") : Reflect.construct(prototype.constructor, [value.length]);
    }
    if (value instanceof Date) return new Date(value);
    const native = [Array, Map, Set].find((kind) => value instanceof kind);
    if (native === undefined && (Symbol.toStringTag in value || value instanceof RegExp || value instanceof Error)) {
      this.#rules.refuse(`an ${Object.prototype.toString.call(value).slice(1, -1)}`);
    }
    if (native === undefined && !this.#rules.keepsClasses) return {};
    if (prototype !== null && !this.#rules.isShared(prototype) && this.#rules.keepsClasses) {
      this.#rules.refuse("an instance of a class that is declared within a function");
    }
    return native ? Object.setPrototypeOf(Reflect.construct(native, []), prototype) : Object.create(prototype);
  }

  #fill(original: Container, copy: Container): void {
    if (original instanceof Map) {
      for (const [key, value] of Map.prototype.entries.call(original))
        Map.prototype.set.call(copy, this.#visit(key), this.#visit(value));
    } else if (original instanceof Set) {
      for (const item of Set.prototype.values.call(original)) Set.prototype.add.call(copy, this.#visit(item));
    }
    if (!this.#rules.keepsClasses) {
      if (Array.isArray(original)) copy.length = original.length;
      for (const key of Object.keys(original)) copy[key] = this.#visit(original[key]);
      return;
    }
    for (const key of Reflect.ownKeys(original)) {
      const property = Object.getOwnPropertyDescriptor(original, key)!;
      for (const part of ["value", "get", "set"] as const)
        if (part in property) property[part] = this.#visit(property[part]);
      if (property.enumerable && property.writable) copy[key] = property.value;
      else Object.defineProperty(copy, key, property);
    }
  }
}

/** A deep copy of a chain's state. `isFromOutside` tells the frozen objects and the functions that it may share. */
export function copyState(
  state: unknown,
  convert: (tracked: Tracked) => Scalar,
  isFromOutside: (value: object) => boolean,
  refuse: (reason: string) => never,
): unknown {
  return new DeepCopy({
    convert,
    isShared: (value) =>
      isFromOutside(value) ||
      (typeof value === "function" && closedEnding.test(Function.prototype.toString.call(value))),
    keepsClasses: true,
    refuse: (what) => refuse(`the state holds ${what}, which cannot be copied`),
  }).of(state);
}

/** `structuredClone`, which keeps tracked numbers. */
export function cloneOf(value: unknown, tracker: Tracker): unknown {
  return new DeepCopy({
    convert: (tracked) => tracked,
    isShared: () => false,
    keepsClasses: false,
    refuse: (what) => tracker.refuse(`structuredClone is given ${what}`),
  }).of(value);
}
