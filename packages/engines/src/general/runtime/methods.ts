import { isScalar, numberOf, Tracked } from "../algebra.ts";
import { type Operators, plain, toScalar } from "./operators.ts";
import type { Tracker } from "./tracker.ts";

type Method = (this: never, ...values: never[]) => unknown;
type Callback = (...values: unknown[]) => unknown;

const predicateNames = ["filter", "find", "findIndex", "findLast", "findLastIndex", "some", "every"] as const;
const sortNames = ["sort", "toSorted"] as const;
const searchNames = ["indexOf", "lastIndexOf", "includes"] as const;

/**
 * The built-in methods that would test, match or order a tracked number as an object, without converting it. Any
 * other either moves it untouched, as `push` and `map` do, or converts it, which throws.
 */
export const replacedMethodNames: ReadonlySet<string> = new Set([
  ...predicateNames,
  ...sortNames,
  ...searchNames,
  "is",
  "toFixed",
]);

function withPredicate(native: Callback, tracker: Tracker, operators: Operators): Method {
  return function (this: unknown, predicate: Callback, receiver: unknown) {
    const location = tracker.at;
    return native.call(this, (item: unknown, index: number, list: unknown) =>
      operators.isTruthy(predicate.call(receiver, item, index, list), location),
    );
  };
}

function withComparator(native: Callback, tracker: Tracker): Method {
  return function (this: unknown, comparator: Callback | undefined) {
    if (comparator === undefined) return native.call(this);
    const location = tracker.at;
    return native.call(this, (a: unknown, b: unknown) => {
      const order = toScalar(comparator(a, b));
      // Numbers sorted by their own size change places only where they are equal, so the sorted list does not jump.
      const isBySize =
        isScalar(a) &&
        isScalar(b) &&
        (a instanceof Tracked || b instanceof Tracked) &&
        Math.abs(numberOf(order)) === Math.abs(numberOf(a) - numberOf(b));
      if (isBySize) tracker.kink(a, b, location);
      else tracker.compare(order, 0, location);
      return numberOf(order);
    });
  };
}

function withSearch(name: (typeof searchNames)[number], tracker: Tracker): Method {
  const native = Array.prototype[name] as Callback;
  return function (this: ArrayLike<unknown>, sought: unknown, ...from: unknown[]) {
    if (!isScalar(sought)) return native.call(this, sought, ...from);
    // Every item counts, since the one that is found may be the least or greatest of them all.
    let holdsTracked = false;
    for (let i = 0; i < this.length; i++) {
      const item = this[i];
      if (isScalar(item)) tracker.compare(item, sought, tracker.at);
      holdsTracked ||= item instanceof Tracked;
    }
    return native.call(holdsTracked ? Array.from(this, plain) : this, numberOf(sought), ...from);
  };
}

/** The replacements for `replacedMethodNames`, by the method that each replaces. */
export function trackedMethods(tracker: Tracker, operators: Operators): Map<unknown, Method> {
  const methods = new Map<unknown, Method>();
  const natives = Array.prototype as unknown as Record<string, Callback>;
  for (const name of predicateNames) methods.set(natives[name], withPredicate(natives[name]!, tracker, operators));
  for (const name of sortNames) methods.set(natives[name], withComparator(natives[name]!, tracker));
  for (const name of searchNames) methods.set(natives[name], withSearch(name, tracker));
  return methods
    .set(Object.is, (a: unknown, b: unknown) => {
      operators.equal(a, b, tracker.at);
      return Object.is(plain(a), plain(b));
    })
    .set(Number.prototype.toFixed, function (this: unknown, digits: number = 0) {
      if (this instanceof Tracked) tracker.round(tracker.algebra.multiply(this, 10 ** digits), 0.5, tracker.at);
      return Number.prototype.toFixed.call(plain(this), digits);
    });
}
