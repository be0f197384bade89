import { giveUp, orderOf } from "./intrinsics.ts";

type Compare<Item> = (a: Item, b: Item) => number;

/** Runs of this length are sorted by insertion, which is quickest for a few items and for those nearly in order. */
const RUN = 16;

/**
 * A stable merge sort. All stable sorts agree where `compare` is consistent, so the run is given up if it contradicts
 * itself on two neighbours, as `(a, b) => (a > b ? 1 : -1)` does on equal ones.
 */
export function sort<Item>(array: Item[], compare = ((a: number, b: number) => a - b) as Compare<Item>): Item[] {
  const { length } = array;
  for (let i = 0; i < length; i++) {
    const item = array[i];
    if (item === undefined) giveUp("it sorts an array with a missing item");
    let place = i;
    for (; (place & (RUN - 1)) > 0 && orderOf(compare, item!, array[place - 1]!) < 0; place--)
      array[place] = array[place - 1]!;
    if (place < i) array[place] = item!;
  }
  for (let width = RUN; width < length; width *= 2)
    for (let from = 0; from + width < length; from += 2 * width)
      merge(array, compare, from, from + width, Math.min(from + 2 * width, length));
  for (let i = 1; i < length; i++) {
    const [forward, back] = [orderOf(compare, array[i - 1]!, array[i]!), orderOf(compare, array[i]!, array[i - 1]!)];
    if (forward > 0 || back < 0 || forward < 0 !== back > 0) giveUp("the order of a sort is not consistent");
  }
  return array;
}

export function merge<Item>(array: Item[], compare: Compare<Item>, from: number, middle: number, to: number): void {
  const left: Item[] = [];
  for (let i = from; i < middle; i++) left.push(array[i]!);
  for (let place = from, i = 0, j = middle; i < left.length; place++)
    array[place] = j < to && orderOf(compare, array[j]!, left[i]!) < 0 ? array[j++]! : left[i++]!;
}

export function toSorted<Item>(array: Item[], compare?: Compare<Item>): Item[] {
  return sort(array.slice(), compare);
}
