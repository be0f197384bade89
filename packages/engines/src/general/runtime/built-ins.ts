import { isScalar, Tracked } from "../algebra.ts";
import { trackedCollections } from "./collections.ts";
import { cloneOf } from "./copy-state.ts";
import { trackedMath } from "./math.ts";
import { trackedMethods } from "./methods.ts";
import { type Operators, plain, toScalar } from "./operators.ts";
import type { Tracker } from "./tracker.ts";
import { trackedTypedArrays } from "./typed-arrays.ts";

/** These, with their functions and methods, either move a tracked number untouched or convert it, which throws. */
const harmlessOwners = [
  ...[Object, Array, String, Symbol, BigInt, RegExp, Date, JSON, WeakMap, WeakSet],
  ...[Error, RangeError, TypeError, SyntaxError, ReferenceError, AggregateError],
  ...[Function.prototype, Number.prototype, Boolean.prototype],
  ...[
    Reflect.apply,
    Reflect.construct,
    Reflect.getPrototypeOf,
    Reflect.has,
    Reflect.ownKeys,
    Object.getPrototypeOf(function* () {}),
  ],
];

/** Each of their members with itself. Listing them takes as long as lifting a small function, so it is done once. */
let harmless: readonly (readonly [unknown, unknown])[] | undefined;

function membersOf(owner: object): unknown[] {
  const prototype: object | undefined = Object.getOwnPropertyDescriptor(owner, "prototype")?.value;
  const values = Reflect.ownKeys(owner).map(
    (key) => key !== "constructor" && Object.getOwnPropertyDescriptor(owner, key)!.value,
  );
  return [owner, ...values.filter((value) => typeof value === "function"), ...(prototype ? membersOf(prototype) : [])];
}

function trackedNumber(tracker: Tracker): Map<unknown, unknown> {
  const replacements = new Map<unknown, unknown>();
  // biome-ignore lint/suspicious/noGlobalIsNan: the user may call it
  // biome-ignore lint/suspicious/noGlobalIsFinite: likewise
  for (const test of [Number.isFinite, Number.isNaN, globalThis.isFinite, globalThis.isNaN]) {
    replacements.set(test, (value: unknown) => {
      tracker.checkDefined(value, tracker.at);
      return test(plain(value) as number);
    });
  }
  for (const test of [Number.isInteger, Number.isSafeInteger]) {
    replacements.set(test, (value: unknown) => test(isScalar(value) ? tracker.round(value, 0, tracker.at) : value));
  }
  replacements.set(Number.parseFloat, (value: unknown) =>
    value instanceof Tracked ? value : Number.parseFloat(value as string),
  );
  replacements.set(Number.parseInt, (value: unknown, radix?: number) =>
    Number.parseInt((isScalar(value) ? tracker.round(value, 0, tracker.at) : value) as string, radix),
  );

  const convert = (...values: unknown[]) => (typeof values[0] === "object" ? toScalar(values[0]) : Number(...values));
  for (const key of Object.getOwnPropertyNames(Number)) {
    const value: unknown = Reflect.get(Number, key);
    Object.defineProperty(convert, key, { value: replacements.get(value) ?? value });
  }
  return replacements.set(Number, convert);
}

/** All that a lifted model may use of the language's library: each value, and what takes its place. */
export function builtIns(tracker: Tracker, operators: Operators): Map<unknown, unknown> {
  harmless ??= harmlessOwners.flatMap(membersOf).map((value) => [value, value] as const);
  const methods = trackedMethods(tracker, operators);
  const method = <Method>(native: Method): Method => (methods.get(native) ?? native) as Method;
  const collections = trackedCollections(tracker, operators);
  const constructors = new Map<unknown, unknown>([
    [Map, collections.Map],
    [Set, collections.Set],
    ...trackedTypedArrays(tracker, operators, method),
  ]);
  const prototypeOf = (fn: unknown): unknown => (fn as { prototype: unknown }).prototype;
  return new Map<unknown, unknown>([
    ...harmless,
    ...methods,
    ...trackedMath(tracker, operators),
    ...trackedNumber(tracker),
    ...constructors,
    ...[...constructors].map(([native, tracked]) => [prototypeOf(native), prototypeOf(tracked)] as const),
    [Boolean, (value: unknown) => operators.isTruthy(value, tracker.at)],
    [structuredClone, (value: unknown) => cloneOf(value, tracker)],
  ]);
}
