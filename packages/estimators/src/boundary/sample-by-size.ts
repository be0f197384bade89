/** Told of a picked item, and of how many picks it gets on average. */
type Picker = (index: number, expected: number) => void;

/** The factor on the sizes that gives `count` picks when each item gets no more than its most. */
function cappedRate(sizes: readonly number[], count: number, mostOf: (index: number) => number): number {
  let rate = 0;
  // Each item that reaches its most leaves more for the others, which may bring further ones there.
  for (let round = 0, before = -1; round < 8; round++) {
    let certain = 0;
    let rest = 0;
    for (let index = 0; index < sizes.length; index++) {
      if (sizes[index]! * rate >= mostOf(index)) certain += mostOf(index);
      else rest += sizes[index]!;
    }
    if (certain === before || certain >= count) break;
    before = certain;
    rate = (count - certain) / rest;
  }
  return rate;
}

/**
 * Makes at most `count` picks by systematic sampling. Each item is picked in proportion to its positive size, but no more
 * often than `mostOf` says, which is once by default. The picks' values, each divided by how often its item is picked on
 * average, then add up to an unbiased total (Horvitz and Thompson 1952).
 */
export function sampleBySize(
  sizes: readonly number[],
  count: number,
  uniform: number,
  pick: Picker,
  mostOf: (index: number) => number = () => 1,
): void {
  const room = sizes.reduce((sum, _, index) => sum + mostOf(index), 0);
  const rate = room <= count ? Infinity : cappedRate(sizes, count, mostOf);
  let position = uniform;
  let left = count;
  for (let index = 0; index < sizes.length; index++) {
    const expected = Math.min(mostOf(index), sizes[index]! * rate);
    for (position += expected; position >= 1 && left > 0; position--, left--) pick(index, expected);
  }
}

/** The items in the order of their strata, small whole numbers. A systematic sample then takes its due of each stratum. */
export function stratified<Item>(items: readonly Item[], stratumOf: (item: Item) => number): Item[] {
  const strata: Item[][] = [];
  for (const item of items) {
    const stratum = stratumOf(item);
    strata[stratum] ??= [];
    strata[stratum].push(item);
  }
  const ordered: Item[] = [];
  for (const stratum of strata) if (stratum) for (const item of stratum) ordered.push(item);
  return ordered;
}

/** How many items of equal size would give a sum as precise as these do (Kish 1965). */
export function effectiveCount(sizes: readonly number[]): number {
  let [sum, squares] = [0, 0];
  for (const size of sizes) {
    sum += size;
    squares += size * size;
  }
  return squares > 0 ? (sum * sum) / squares : 0;
}
