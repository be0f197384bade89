import { isProxy, privateFieldsOf } from "#inspect";
import { NotCompilable } from "../../engine.ts";
import { isNative } from "../../source/read-function.ts";
import { keepFast } from "../keep-fast.ts";
import { readOnly } from "./collections.ts";
import type { Tracker } from "./tracker.ts";

export interface LiftedFunction {
  readonly fn: object;
  /** For a class, the symbols that stand for its private names. */
  readonly privateKeys: ReadonlyMap<string, symbol>;
}

/** An object with more functions than this is taken for a library, whose members are brought in as they are used. */
const MOST_EAGER_FUNCTIONS = 16;
/** A longer array is taken to have no properties but its elements, since listing them would make a text of each index. */
const LONGEST_LISTED_ARRAY = 10_000;
const functionKeys = new Set<PropertyKey>(["length", "name", "prototype", "arguments", "caller"]);

const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/**
 * The world outside the model's functions, as lifted code sees it. A function becomes its lifted form and an object a
 * frozen copy, so lifted code never meets a function that could lose a tracked number, and never changes what is the
 * user's.
 */
export class Outside {
  readonly #tracker: Tracker;
  readonly #lift: (fn: object, parent: unknown) => LiftedFunction;
  readonly #brought: Map<unknown, unknown>;
  /** The original of each copy. */
  readonly #copies: WeakMap<object, unknown>;
  /** By the prototype of the user's class. */
  readonly #privateKeys = new Map<object, ReadonlyMap<string, symbol>>();

  constructor(
    tracker: Tracker,
    builtIns: ReadonlyMap<unknown, unknown>,
    lift: (fn: object, parent: unknown) => LiftedFunction,
  ) {
    this.#tracker = tracker;
    this.#lift = lift;
    this.#brought = new Map(builtIns);
    this.#copies = new WeakMap([...builtIns].map(([original, copy]) => [copy as object, original]));
    tracker.originalOf = (copy) => this.#copies.get(copy as object);
  }

  holds = (value: object): boolean => this.#copies.has(value);

  bring = (value: unknown): unknown => {
    if (typeof value !== "function" && (typeof value !== "object" || value === null)) return value;
    const known = this.#brought.get(value);
    if (known !== undefined) return known;
    if (isProxy(value))
      return this.#keep(
        value,
        this.#refusing(() => this.#tracker.refuse("a Proxy is not followed")),
      );
    return typeof value === "function" ? this.#bringFunction(value) : this.#bringObject(value);
  };

  /** A stand-in for an object, such as the model, of which most is never used. */
  bringLazily(object: object): object {
    return new Proxy(Object.freeze(Object.create(null)), {
      get: (_empty, key) => this.bring(Reflect.get(object, key)),
    });
  }

  #keep<Copy extends object>(original: unknown, copy: Copy): Copy {
    this.#brought.set(original, copy);
    this.#copies.set(copy, original);
    return copy;
  }

  /** What cannot be brought in does no harm until it is used. */
  #refusing(refuse: () => never): object {
    return new Proxy(Function, new Proxy({}, { get: () => refuse }));
  }

  #bringFunction(original: object): object {
    const { name, prototype } = original as { name: string; prototype: unknown };
    const parent = this.bring(Object.getPrototypeOf(original));
    // The parent's static values may have led back here.
    if (this.#brought.has(original)) return this.#brought.get(original) as object;
    let lifted: LiftedFunction;
    try {
      if (isNative(original)) throw new NotCompilable(`the native function ${name} is not followed`, "");
      lifted = this.#lift(original, parent);
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      return this.#keep(
        original,
        this.#refusing(() => this.#tracker.refuse(thrown.message, isNative(original) ? undefined : thrown)),
      );
    }
    const fn = this.#keep(original, lifted.fn) as { prototype: object };
    const isClass = /^class\b/.test(textOf(original)) && prototype !== undefined;
    const definedBy = isClass ? textOf(original) : "";
    if (isClass || (prototype instanceof Object && !(Symbol.toStringTag in original) && fn.prototype !== undefined)) {
      this.#privateKeys.set(prototype as object, lifted.privateKeys);
      if (this.#brought.has(prototype)) fn.prototype = this.#brought.get(prototype) as object;
      else this.#fillPrototype(prototype as object, this.#keep(prototype, fn.prototype), definedBy);
    }
    if (!isClass && !(Symbol.toStringTag in original)) Object.setPrototypeOf(fn, parent as object);
    Object.defineProperty(fn, "name", { value: name });
    this.#copyProperties(
      original,
      fn,
      Reflect.ownKeys(original).filter((key) => !functionKeys.has(key)),
      definedBy,
    );
    this.#copyPrivateFields(original, fn, [lifted.privateKeys]);
    if (isClass) keepFast(lifted.fn as ObjectConstructor);
    return Object.freeze(fn);
  }

  /** A prototype is not frozen, as that would stop its instances from setting a property of the same name. */
  #fillPrototype(original: object, copy: object, definedBy: string): void {
    Object.setPrototypeOf(copy, this.bring(Object.getPrototypeOf(original)) as object | null);
    this.#copyProperties(original, copy, Reflect.ownKeys(original), definedBy);
  }

  #bringObject(original: object): unknown {
    // These hold no number that could be tracked, and changing one does for the user what the plain function does.
    if (original instanceof Date || original instanceof RegExp) return this.#keep(original, original);
    if (original instanceof WeakMap || original instanceof WeakSet) {
      return this.#keep(
        original,
        this.#refusing(() => this.#tracker.refuse("a weak collection outside the model cannot be copied")),
      );
    }
    const owner: unknown = Object.getOwnPropertyDescriptor(original, "constructor")?.value;
    if (typeof owner === "function" && owner.prototype === original) this.bring(owner);
    const prototype = this.#brought.has(original)
      ? null
      : (this.bring(Object.getPrototypeOf(original)) as object | null);
    if (this.#brought.has(original)) return this.#brought.get(original);

    if (ArrayBuffer.isView(original) && this.#copies.has(prototype!) && "store" in prototype!) {
      return Object.freeze(this.#keep(original, Reflect.construct(prototype.constructor, [original])));
    }
    const native = [Array, Map, Set].find((kind) => original instanceof kind);
    const copy = this.#keep(original, Object.setPrototypeOf(native ? Reflect.construct(native, []) : {}, prototype));
    this.#copyContents(original, copy);
    const isLong = Array.isArray(original) && original.length > LONGEST_LISTED_ARRAY;
    const keys = isLong ? [] : Reflect.ownKeys(original).filter((key) => native !== Array || !Object.hasOwn(copy, key));
    this.#copyProperties(original, copy, keys, "");
    const classes = [];
    for (let link = original; link !== null; link = Object.getPrototypeOf(link))
      classes.unshift(this.#privateKeys.get(link));
    this.#copyPrivateFields(
      original,
      copy,
      classes.filter((keys) => keys !== undefined),
    );
    return Object.freeze(copy);
  }

  #copyContents(original: object, copy: object): void {
    if (Array.isArray(original)) {
      for (let i = 0; i < original.length; i++) if (i in original) (copy as unknown[])[i] = this.bring(original[i]);
      (copy as unknown[]).length = original.length;
    } else if (original instanceof Map) {
      for (const [key, value] of Map.prototype.entries.call(original))
        Map.prototype.set.call(copy, this.bring(key), this.bring(value));
    } else if (original instanceof Set) {
      for (const item of Set.prototype.values.call(original)) Set.prototype.add.call(copy, this.bring(item));
    }
    if (original instanceof Map || original instanceof Set) Object.defineProperty(copy, readOnly, { value: true });
  }

  /** `definedBy` is the text of a class, whose own methods the copy has already. */
  #copyProperties(original: object, copy: object, keys: readonly PropertyKey[], definedBy: string): void {
    const properties = keys.map((key) => [key, Object.getOwnPropertyDescriptor(original, key)!] as const);
    const isModule = Object.getOwnPropertyDescriptor(original, Symbol.toStringTag)?.value === "Module";
    const isLibrary =
      isModule || properties.filter(([, { value }]) => typeof value === "function").length > MOST_EAGER_FUNCTIONS;
    for (const [key, property] of properties) {
      const present = definedBy ? Object.getOwnPropertyDescriptor(copy, key) : undefined;
      const parts = (["value", "get", "set"] as const).filter((part) => property[part] !== undefined);
      const isMethod = (part: "value" | "get" | "set") =>
        typeof property[part] === "function" && present?.[part] && definedBy.includes(textOf(property[part]));
      if (parts.length > 0 && parts.every(isMethod)) {
        for (const part of parts) this.#keep(property[part], present![part]);
      } else if (
        (isLibrary && key !== "constructor" && (property.get || Object(property.value) === property.value)) ||
        (property.get && isNative(property.get))
      ) {
        const { get: getter, enumerable = false } = property;
        const bring = this.bring;
        const get = function (this: unknown) {
          return getter && !isModule && !isNative(getter)
            ? (bring(getter) as () => unknown).call(this)
            : bring(Reflect.get(original, key));
        };
        Object.defineProperty(copy, key, { get, enumerable });
      } else {
        for (const part of parts) property[part] = this.bring(property[part]);
        Object.defineProperty(copy, key, property);
      }
    }
  }

  /** `classes` go from the base class down, which is the order in which their fields were made. */
  #copyPrivateFields(original: object, copy: object, classes: readonly ReadonlyMap<string, symbol>[]): void {
    const keys = classes.flatMap((names) => [...names]);
    if (keys.length === 0) return;
    for (const [name, value] of privateFieldsOf(original)) {
      const position = keys.findIndex(([declared]) => `#${declared}` === name);
      const [declared] = position < 0 ? [] : keys.splice(position, 1);
      if (declared && !(declared[1] in copy)) Object.defineProperty(copy, declared[1], { value: this.bring(value) });
    }
  }
}
