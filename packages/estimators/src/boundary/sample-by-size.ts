/** Told of a picked item, and of how many picks it gets on average. */
type Picker = (index: number, expected: number) => void;

function sampleSystematically(
  sizes: readonly number[],
  count: number,
  uniform: number,
  rate: number,
  most: number,
  pick: Picker,
): void {
  let position = uniform;
  let left = count;
  for (let index = 0; index < sizes.length; index++) {
    const expected = Math.min(most, sizes[index]! * rate);
    for (position += expected; position >= 1 && left > 0; position--, left--) pick(index, expected);
  }
}

/** The factor on the sizes that gives `count` picks when none has a probability above 1. */
function cappedRate(sizes: readonly number[], count: number): number {
  let rate = 0;
  // Each item that reaches probability 1 leaves more for the others, which may bring further ones there.
  for (let round = 0, before = -1; round < 8; round++) {
    let certain = 0;
    let rest = 0;
    for (let index = 0; index < sizes.length; index++) {
      if (sizes[index]! * rate >= 1) certain++;
      else rest += sizes[index]!;
    }
    if (certain === before || certain >= count) break;
    before = certain;
    rate = (count - certain) / rest;
  }
  return rate;
}

/**
 * Picks at most `count` items by systematic sampling, each with a probability in proportion to its positive size but at
 * most 1. A picked item's value divided by its probability is then unbiased for it (Horvitz and Thompson).
 */
export function sampleBySize(sizes: readonly number[], count: number, uniform: number, pick: Picker): void {
  sampleSystematically(sizes, count, uniform, sizes.length <= count ? Infinity : cappedRate(sizes, count), 1, pick);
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

/** Makes `count` picks, each of which stands for the same size, so that a large item is picked more than once. */
export function sampleWithRepeats(sizes: readonly number[], count: number, uniform: number, pick: Picker): void {
  sampleSystematically(sizes, count, uniform, count / sizes.reduce((sum, size) => sum + size, 0), Infinity, pick);
}
