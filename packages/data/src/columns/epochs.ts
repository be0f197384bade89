import { SPREADSHEET_EPOCH, type TimeUnit } from "../cells/units.ts";

/** A way of writing dates as plain numbers. */
export interface Epoch {
  readonly unit: TimeUnit;
  /** The date that is written as 0, in seconds since 1970. */
  readonly zero: number;
  readonly words: string;
}

/** Each with the numbers that it gives from about 1990 to 2100; no two of these ranges meet. */
const EPOCHS: readonly (Epoch & { readonly low: number; readonly high: number })[] = [
  { unit: "s", zero: 0, words: "seconds since 1970", low: 6e8, high: 4.1e9 },
  { unit: "ms", zero: 0, words: "milliseconds since 1970", low: 6e11, high: 4.1e12 },
  { unit: "us", zero: 0, words: "microseconds since 1970", low: 6e14, high: 4.1e15 },
  { unit: "ns", zero: 0, words: "nanoseconds since 1970", low: 6e17, high: 4.1e18 },
  { unit: "d", zero: SPREADSHEET_EPOCH, words: "a spreadsheet's day numbers", low: 10_000, high: 73_000 },
];

/** The epoch under which every one of `values` would be a recent date, if there is one. */
export function epochOf(values: Float64Array): Epoch | undefined {
  return EPOCHS.find(({ low, high }) => !values.some((value) => value < low || value > high));
}

/** The first of a few values that lie far from all the others, which are epoch times; −1 if it is not so. */
export function strayAmongEpochs(values: Float64Array): number {
  for (const { low, high } of EPOCHS.filter(({ zero }) => zero === 0)) {
    const inRange = values.filter((value) => value >= low && value <= high);
    if (inRange.length < values.length / 2) continue;
    const least = inRange.reduce((a, b) => Math.min(a, b));
    const most = inRange.reduce((a, b) => Math.max(a, b));
    // Plain offsets that merely grow into this range would spread over much of it.
    return most - least < least / 4 ? values.findIndex((value) => value < least / 2 || value > 2 * most) : -1;
  }
  return -1;
}
