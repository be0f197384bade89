/** An item that was picked, and the probability that it had: with repeats, the expected number of picks. */
export interface Pick {
  readonly index: number;
  readonly probability: number;
}

/**
 * Picks at most `count` items by systematic sampling, each with a probability in proportion to its size but at most 1.
 * A picked item's value divided by its probability is then unbiased for it (Horvitz and Thompson). Sizes are positive.
 */
export function sampleBySize(sizes: readonly number[], count: number, uniform: number): Pick[] {
  if (sizes.length <= count) return sizes.map((_, index) => ({ index, probability: 1 }));
  // Each item that reaches probability 1 leaves more for the others, which may bring further ones there.
  let rate = 0;
  for (let round = 0, before = -1; round < 8; round++) {
    let certain = 0;
    let rest = 0;
    for (const size of sizes) {
      if (size * rate >= 1) certain++;
      else rest += size;
    }
    if (certain === before || certain >= count) break;
    before = certain;
    rate = ((count - certain) / rest) * (1 - 1e-12);
  }
  const picks: Pick[] = [];
  let position = uniform;
  for (let index = 0; index < sizes.length && picks.length < count; index++) {
    const probability = Math.min(1, sizes[index]! * rate);
    position += probability;
    if (position < 1) continue;
    position -= 1;
    picks.push({ index, probability });
  }
  return picks;
}

/** Makes `count` picks by systematic sampling, each of which stands for the same size. A large item is picked again. */
export function sampleWithRepeats(sizes: readonly number[], count: number, uniform: number): Pick[] {
  const rate = count / sizes.reduce((sum, size) => sum + size, 0);
  const picks: Pick[] = [];
  let position = uniform;
  for (let index = 0; index < sizes.length; index++) {
    const probability = sizes[index]! * rate;
    for (position += probability; position >= 1 && picks.length < count; position--) picks.push({ index, probability });
  }
  return picks;
}
