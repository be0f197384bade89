/**
 * What has become of the spells in which a pair's outputs agreed. Level k is for those that lasted 2^k steps. `seen`
 * counts them; `reached` and `revived` count those, and the ones that ended in a difference before the next level, each
 * for as many pairs as it stood for.
 */
export type Lulls = { readonly seen: number[]; readonly reached: number[]; readonly revived: number[] };

/** Lengths are grouped by their power of two, and no replay comes near 2^24 steps. */
const LEVELS = 24;

export function noLulls(): Lulls {
  const zeros = (): number[] => new Array<number>(LEVELS).fill(0);
  return { seen: zeros(), reached: zeros(), revived: zeros() };
}

export function addLulls(first: Lulls, second: Lulls): Lulls {
  const sum = (name: keyof Lulls): number[] => first[name].map((count, level) => count + second[name][level]!);
  return { seen: sum("seen"), reached: sum("reached"), revived: sum("revived") };
}

export function levelOf(length: number): number {
  return Math.min(LEVELS - 1, 31 - Math.clz32(length));
}

/**
 * For each level, how many pairs one that is still quiet there should stand for. The rest are dropped, which is unbiased,
 * and least costly where the chance of going on is in proportion to the root of the chance of a revival.
 * Past the longest lull that has ended, each level halves them at least, so that all levels cost the same.
 */
export function weightsOf({ seen, reached, revived }: Lulls): number[] {
  let later = revived.reduce((sum, count) => sum + count, 0);
  const longest = revived.findLastIndex((count) => count > 0);
  let weight = 1;
  return seen.map((count, level) => {
    const revival = (Math.max(0, later) / reached[level]! || 0) + 2 / (count + 2);
    const least = level > 1 && level > longest + 1 ? 2 * weight : weight;
    later -= revived[level]!;
    weight = Math.min(4 * weight, Math.max(least, 0.4 / Math.sqrt(revival)));
    return weight;
  });
}
