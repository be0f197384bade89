import type { Point } from "./figure.ts";

/**
 * Keeps the first, least, greatest and last point of each of so many equal spans of time, so that a line as many pixels
 * wide looks the same, with every peak (M4: Jugel, Jerzak, Hackenbroich and Markl, 2014). Times must not fall.
 */
export function thin(time: readonly number[], value: readonly number[], spans: number): Point[] {
  const pointAt = (index: number): Point => [time[index]!, value[index]!];
  if (time.length <= 4 * spans) return time.map((_, index) => pointAt(index));
  const width = (time.at(-1)! - time[0]!) / spans || 1;
  const spanOf = (index: number): number => Math.floor((time[index]! - time[0]!) / width);
  const kept: number[] = [];
  for (let first = 0, last = 0; first < time.length; first = ++last) {
    let [least, greatest] = [first, first];
    while (last + 1 < time.length && spanOf(last + 1) <= spanOf(first)) {
      last++;
      if (value[last]! < value[least]!) least = last;
      if (value[last]! > value[greatest]!) greatest = last;
    }
    kept.push(...[...new Set([first, least, greatest, last])].sort((a, b) => a - b));
  }
  return kept.map(pointAt);
}
