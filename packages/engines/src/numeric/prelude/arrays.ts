// The methods of arrays, each with its array as the first argument. Reading a hole here gives up the run.
import { emptyLike, giveUp } from "./intrinsics.ts";

type Callback<Item, Result> = (item: Item, position: number, array: readonly Item[]) => Result;
type Reducer<Item> = (total: unknown, item: Item, position: number, array: readonly Item[]) => unknown;

export function whole(number: number): number {
  return Math.trunc(number) || 0;
}

/** A position as `slice` takes it. */
export function clamped(position: number | undefined, length: number, byDefault: number): number {
  if (position === undefined) return byDefault;
  const from = whole(position);
  return from < 0 ? Math.max(length + from, 0) : Math.min(from, length);
}

export function at<Item>(array: Item[], position: number): Item | undefined {
  const index = position < 0 ? array.length + whole(position) : whole(position);
  return index >= 0 && index < array.length ? array[index] : undefined;
}

export function map<Item>(array: Item[], convert: Callback<Item, unknown>, self: unknown): unknown[] {
  const result = emptyLike(array);
  array.forEach((item, i) => void result.push(convert.call(self, item, i, array)));
  return result;
}

export function filter<Item>(array: Item[], passes: Callback<Item, unknown>, self: unknown): Item[] {
  const result = emptyLike<Item>(array);
  array.forEach((item, i) => void (passes.call(self, item, i, array) && result.push(item)));
  return result;
}

export function find<Item>(array: Item[], passes: Callback<Item, unknown>, self: unknown): Item | undefined {
  for (let i = 0, { length } = array; i < length; i++) {
    const item = array[i]!;
    if (passes.call(self, item, i, array)) return item;
  }
  return undefined;
}

export function findLastIndex<Item>(array: Item[], passes: Callback<Item, unknown>, self: unknown): number {
  for (let i = array.length - 1; i >= 0; i--) if (passes.call(self, array[i]!, i, array)) return i;
  return -1;
}

export function findLast<Item>(array: Item[], passes: Callback<Item, unknown>, self: unknown): Item | undefined {
  for (let i = array.length - 1; i >= 0; i--) {
    const item = array[i]!;
    if (passes.call(self, item, i, array)) return item;
  }
  return undefined;
}

export function indexOf<Item>(array: Item[], wanted: Item, from?: number): number {
  for (let i = clamped(from, array.length, 0); i < array.length; i++) if (array[i] === wanted) return i;
  return -1;
}

export function lastIndexOf<Item>(array: Item[], wanted: Item, ...from: number[]): number {
  if (from.length > 0) giveUp("lastIndexOf has a second argument");
  return findLastIndex(array, (item) => item === wanted, undefined);
}

export function includes<Item>(array: Item[], wanted: Item, from?: number): boolean {
  if (Number.isNaN(wanted)) giveUp("includes looks for NaN");
  return indexOf(array, wanted, from) >= 0;
}

export function reduce<Item>(array: Item[], fold: Reducer<Item>, ...start: unknown[]): unknown {
  if (start.length + array.length === 0) giveUp("it reduces an empty array");
  let total = start.length > 0 ? start[0] : array[0];
  for (let i = start.length > 0 ? 0 : 1, { length } = array; i < length; i++) total = fold(total, array[i]!, i, array);
  return total;
}

export function reduceRight<Item>(array: Item[], fold: Reducer<Item>, ...start: unknown[]): unknown {
  if (start.length + array.length === 0) giveUp("it reduces an empty array");
  let total = start.length > 0 ? start[0] : array[array.length - 1];
  for (let i = array.length - (start.length > 0 ? 1 : 2); i >= 0; i--) total = fold(total, array[i]!, i, array);
  return total;
}

export function fill<Item>(array: Item[], value: Item, from?: number, to?: number): Item[] {
  const end = clamped(to, array.length, array.length);
  for (let i = clamped(from, array.length, 0); i < end; i++) array[i] = value;
  return array;
}

export function slice<Item>(array: Item[], from?: number, to?: number): Item[] {
  const [result, end] = [emptyLike<Item>(array), clamped(to, array.length, array.length)];
  for (let i = clamped(from, array.length, 0); i < end; i++) result.push(array[i]!);
  return result;
}

export function splice<Item>(array: Item[], ...args: [number, number, ...Item[]]): Item[] {
  const { length } = array;
  const from = clamped(args[0], length, 0);
  const given = args.length > 1 ? whole(args[1]) : args.length * length;
  const end = Math.min(from + Math.max(given, 0), length);
  const [removed, added] = [slice(array, from, end), args.slice(2) as Item[]];
  const growth = added.length - (end - from);
  if (added.length > 0 && growth > 0) {
    for (let i = 0; i < growth; i++) array.push(added[0]!);
    for (let i = length - 1; i >= end; i--) array[i + growth] = array[i]!;
  } else if (growth < 0) {
    for (let i = end; i < length; i++) array[i + growth] = array[i]!;
    truncate(array, length + growth);
  }
  for (let i = 0; i < added.length; i++) array[from + i] = added[i]!;
  return removed;
}

/** `array.length = length`. */
export function truncate(array: unknown[], length: number): void {
  while (array.length > length && array.length > 0) array.pop();
  if (array.length !== length) giveUp("it sets a length that is not a shorter one");
}

export function reverse<Item>(array: Item[]): Item[] {
  for (let i = 0, j = array.length - 1; i < j; i++, j--) [array[i], array[j]] = [array[j]!, array[i]!];
  return array;
}

export function toReversed<Item>(array: Item[]): Item[] {
  return reverse(array.slice());
}

export function flat(array: unknown[], depth = 1): unknown[] {
  const result: unknown[] = [];
  array.forEach((item) => void appendFlat(result, item, depth));
  return result;
}

export function flatMap<Item>(array: Item[], convert: Callback<Item, unknown>, self: unknown): unknown[] {
  const result: unknown[] = [];
  array.forEach((item, i) => void appendFlat(result, convert.call(self, item, i, array), 1));
  return result;
}

export function appendFlat(result: unknown[], item: unknown, depth: number): void {
  if (depth >= 1 && Array.isArray(item)) item.forEach((inner) => void appendFlat(result, inner, depth - 1));
  else result.push(item);
}

export function concat(array: unknown[], ...more: unknown[]): unknown[] {
  return flat([array, ...more]);
}

export function* keys(array: unknown[]): Generator<number> {
  for (let i = 0; i < array.length; i++) yield i;
}

export function* values<Item>(array: Item[]): Generator<Item> {
  for (let i = 0; i < array.length; i++) yield array[i]!;
}

export function* entries<Item>(array: Item[]): Generator<[number, Item]> {
  for (let i = 0; i < array.length; i++) yield [i, array[i]!];
}
