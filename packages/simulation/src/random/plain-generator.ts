import type { Generator } from "./generator.ts";
import { scalarGenerator } from "./scalar-generator.ts";
import { highWord, threefry } from "./threefry.ts";
import { xoshiro } from "./xoshiro.ts";

const HEAD = 32;
const SEGMENT = 256;

const words = new Int32Array(4);

/** Takes the leading 52 of 64 bits, and the middle of the cell that they name. */
function uniformOf(low: number, high: number): number {
  return ((high >>> 0) * 2 ** 20 + (low >>> 12) + 0.5) * 2 ** -52;
}

/** Seeds two xoshiro generators, which take turns, from four counters that no head uses. */
function seedSegment(key: Int32Array, replication: number, segment: number, states: readonly Int32Array[]): void {
  for (let i = 0; i < 4; i++) {
    const counter = HEAD / 2 + 4 * segment + i;
    threefry(key, counter | 0, highWord(counter), replication | 0, highWord(replication), words);
    for (let word = 0; word < 4; word++) states[i >> 1]![2 * word + (i & 1)] = words[word]!;
  }
}

/**
 * The default stream, in plain JavaScript. The head of a replication comes straight from Threefry, two uniforms for
 * each counter, so that it takes no setting up. The rest comes in segments from xoshiro256+, which is four times as
 * fast, each seeded by Threefry. So any position of any replication is reached at once.
 */
export function plainGenerator(key: Int32Array): Generator {
  const states = [new Int32Array(8), new Int32Array(8)];
  const next = { replication: -1, position: -1 };
  return scalarGenerator((replication, position) => {
    if (position < HEAD) {
      // A fill starts at an even position, so an odd one finds its words made already.
      if (position % 2 === 1) return uniformOf(words[2]!, words[3]!);
      threefry(key, position / 2, 0, replication | 0, highWord(replication), words);
      return uniformOf(words[0]!, words[1]!);
    }
    if (position % SEGMENT === 0 || replication !== next.replication || position !== next.position) {
      seedSegment(key, replication, Math.floor(position / SEGMENT), states);
      for (let skipped = 0; skipped < position % SEGMENT; skipped++) xoshiro(states[skipped % 2]!, words);
    }
    next.replication = replication;
    next.position = position + 1;
    xoshiro(states[position % 2]!, words);
    return uniformOf(words[0]!, words[1]!);
  });
}
