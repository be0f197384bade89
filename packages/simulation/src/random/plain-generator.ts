import type { Generator } from "./generator.ts";
import { scalarGenerator } from "./scalar-generator.ts";
import { highWord, threefry } from "./threefry.ts";

const words = new Int32Array(4);

/** Takes the leading 52 of 64 bits, and the middle of the cell that they name. */
function uniformOf(low: number, high: number): number {
  return ((high >>> 0) * 2 ** 20 + (low >>> 12) + 0.5) * 2 ** -52;
}

/** The default stream in plain JavaScript. Each counter, made of a replication and a position, gives two uniforms. */
export function plainGenerator(key: Int32Array): Generator {
  return scalarGenerator((replication, position) => {
    // A fill starts at an even position, so an odd one finds its words made already.
    if (position % 2 === 1) return uniformOf(words[2]!, words[3]!);
    threefry(key, (position / 2) | 0, highWord(position / 2), replication | 0, highWord(replication), words);
    return uniformOf(words[0]!, words[1]!);
  });
}
