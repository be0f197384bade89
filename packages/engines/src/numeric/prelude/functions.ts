import { giveUp } from "./intrinsics.ts";

type AnyFunction = (...args: unknown[]) => unknown;

/** `Math.max(...numbers)` and `Math.min(...numbers)`, of an array of any length. */
export function extremeOf(pick: (...numbers: number[]) => number, numbers: number[]): number {
  let best = pick();
  for (const number of numbers) best = pick(best, number);
  return best;
}

/** Adds to an array what `itemAt` gives for each position below `length`. */
export function extend(array: unknown[], length: number, itemAt: (position: number) => unknown): unknown[] {
  if (!(length >= 0 && Number.isInteger(length))) giveUp("an array's length is not a whole number");
  for (let i = 0; i < length; i++) array.push(itemAt(i));
  return array;
}

export function repeat(array: unknown[], length: number, item: unknown): unknown[] {
  return extend(array, length, () => item);
}

/** `Array.from({ length }, convert)`. */
export function tabulate(length: number, convert: AnyFunction | undefined, self: unknown): unknown[] {
  return extend([], length, (i) => convert?.call(self, undefined, i));
}

/** `Array.from(items, convert)`. */
export function convertAll(items: Iterable<unknown>, convert: AnyFunction | undefined, self: unknown): unknown[] {
  const array: unknown[] = [];
  for (const item of items) array.push(convert === undefined ? item : convert.call(self, item, array.length));
  return array;
}

export function bind(fn: AnyFunction, self: unknown, ...first: unknown[]): AnyFunction {
  return (...rest) => fn.call(self, ...first, ...rest);
}

/** `get` of a Map from outside the model. */
export function lookUp(keys: unknown[], values: unknown[], key: unknown): unknown {
  const position = keys.indexOf(key);
  return position < 0 ? undefined : values[position];
}
