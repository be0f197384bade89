import { mathOperations } from "../../source/math-operations.ts";
import { numberOf, type Scalar, Tracked } from "../algebra.ts";
import { keepFast } from "../keep-fast.ts";
import { type Operators, toScalar } from "./operators.ts";
import type { Tracker } from "./tracker.ts";

type Kind = new (source: unknown) => NumberArray;

/**
 * Stands for a typed array, which could hold no tracked number. Its elements are read as they are, and written
 * through `store`. It has no buffer.
 */
export abstract class NumberArray {
  [index: number]: Scalar;
  readonly #length: number;

  constructor(source: unknown = 0) {
    const items =
      typeof source === "object" && !(source instanceof Tracked) ? Array.from(source as unknown[]) : undefined;
    this.#length = items ? items.length : Math.trunc(Number(source));
    if (!(this.#length >= 0)) throw new TypeError(`a typed array cannot have the length ${source}`);
    for (let i = 0; i < this.#length; i++) this[i] = items ? this.convert(items[i]) : 0;
  }

  static from(this: Kind, items: unknown[], map?: (item: unknown, index: number) => unknown): NumberArray {
    return new this(Array.from(items, map!));
  }

  static of(this: Kind, ...items: unknown[]): NumberArray {
    return new this(items);
  }

  /** What this kind of array makes of a value that it is given. */
  protected abstract convert(value: unknown): Scalar;

  get length(): number {
    return this.#length;
  }

  /** Whether this shares the elements of another. */
  get isView(): boolean {
    return false;
  }

  get buffer(): never {
    throw new TypeError("the buffer of a typed array is not followed");
  }

  store(key: unknown, value: unknown): unknown {
    if (typeof key !== "number") throw new TypeError("a typed array is indexed by something other than a number");
    if (key >>> 0 === key && key < this.length) this[key] = this.convert(value);
    return value;
  }

  fill(value: unknown, start?: number, end?: number): this {
    Array.prototype.fill.call(this, this.convert(value), start, end);
    return this;
  }

  set(items: unknown[], offset = 0): void {
    if (offset + items.length > this.length) throw new TypeError("a typed array is given more than it has room for");
    for (const [i, item] of Array.from(items).entries()) this.store(offset + i, item);
  }

  subarray(start?: number, end?: number): NumberArray {
    const positions = Array.from(this as ArrayLike<Scalar>, (_, i) => i).slice(start, end);
    return viewOf(this, positions[0] ?? 0, positions.length);
  }
}

// These work on anything with a length, and keep to the elements that are there.
const borrowed = [
  "at",
  "copyWithin",
  "entries",
  "forEach",
  "join",
  "keys",
  "reduce",
  "reduceRight",
  "reverse",
  "toString",
  "values",
  Symbol.iterator,
];
const inherited = [
  "every",
  "find",
  "findIndex",
  "findLast",
  "findLastIndex",
  "includes",
  "indexOf",
  "lastIndexOf",
  "some",
];
for (const name of [...borrowed, ...inherited]) define(NumberArray.prototype, name, Reflect.get(Array.prototype, name));
define(NumberArray.prototype, "toJSON", function (this: NumberArray) {
  return { ...this };
});

function define(object: object, name: PropertyKey, value: unknown): void {
  Object.defineProperty(object, name, { value, writable: true, configurable: true });
}

/** A stretch of an array, which writes through to it. */
export function viewOf(array: NumberArray, start: number, length: number): NumberArray {
  const positionOf = (key: PropertyKey): number => (typeof key === "symbol" ? Number.NaN : Number(key));
  const holds = (position: number): boolean => position >= 0 && position < length;
  return new Proxy(Object.create(Object.getPrototypeOf(array)) as NumberArray, {
    get(empty, key, view) {
      if (holds(positionOf(key))) return array[start + positionOf(key)];
      if (key === "length" || key === "isView") return key === "isView" || length;
      return Reflect.get(empty, key, view);
    },
    set(_empty, key, value) {
      if (holds(positionOf(key))) array.store(start + positionOf(key), value);
      return !Number.isNaN(positionOf(key));
    },
    has: (empty, key) => holds(positionOf(key)) || key in empty,
    ownKeys() {
      throw new TypeError("the keys of a subarray are not followed");
    },
  });
}

const integerKinds = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];

/** A kind of NumberArray for each typed array, by its native constructor. `method` finds a method's replacement. */
export function trackedTypedArrays(
  tracker: Tracker,
  operators: Operators,
  method: <Method>(native: Method) => Method,
): Map<unknown, Kind> {
  const bySize = (a: Scalar, b: Scalar): Scalar => {
    const difference = typeof a === "number" && typeof b === "number" ? a - b : operators.subtract(a, b);
    if (!Number.isNaN(numberOf(difference))) return difference;
    return Number(Number.isNaN(numberOf(a))) - Number(Number.isNaN(numberOf(b)));
  };

  function kindOf(convert: (value: unknown) => Scalar): Kind {
    class Typed extends NumberArray {
      protected convert(value: unknown): Scalar {
        return convert(value);
      }
      sort(comparator = bySize): unknown {
        return method(Array.prototype.sort).call(this, comparator as never);
      }
      toSorted(comparator = bySize): unknown {
        return new Typed(this).sort(comparator);
      }
    }
    for (const name of ["filter", "map", "slice", "toReversed", "with"]) {
      define(Typed.prototype, name, function (this: Typed, ...values: unknown[]) {
        return new Typed(method(Reflect.get(Array.prototype, name)).apply(this, values));
      });
    }
    return keepFast(Typed);
  }

  const single = mathOperations.get(Math.fround)!;
  const kinds = new Map<unknown, Kind>([
    [Float64Array, kindOf(toScalar)],
    [Float32Array, kindOf((value) => operators.apply(single, toScalar(value), 0))],
  ]);
  for (const native of integerKinds) {
    const cell = new native(1);
    const convert = (value: unknown): number => {
      cell[0] = tracker.round(toScalar(value), native === Uint8ClampedArray ? 0.5 : 0, tracker.at);
      return cell[0];
    };
    kinds.set(native, kindOf(convert));
  }
  return kinds;
}
