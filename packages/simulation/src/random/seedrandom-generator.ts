import seedrandom from "seedrandom";
import type { Generator } from "./generator.ts";
import { scalarGenerator } from "./scalar-generator.ts";
import { highWord, threefry } from "./threefry.ts";

type Algorithm = (seed: string) => { double(): number };

/** The algorithms of seedrandom, by name. */
export const seedrandomAlgorithms: Readonly<Record<string, Algorithm>> = {
  arc4: (seed) => seedrandom(seed),
  alea: seedrandom.alea,
  tychei: seedrandom.tychei,
  xor128: seedrandom.xor128,
  xor4096: seedrandom.xor4096,
  xorshift7: seedrandom.xorshift7,
  xorwow: seedrandom.xorwow,
};

/** Seeds the algorithm anew for each replication, with a hash: some are biased when their seeds are alike. */
export function seedrandomGenerator(algorithm: Algorithm, key: Int32Array): Generator {
  const words = new Int32Array(4);
  let current: { source: ReturnType<Algorithm>; replication: number; position: number } | undefined;

  function uniformAt(replication: number, position: number): number {
    if (current?.replication !== replication || current.position > position) {
      threefry(key, 0, 0, replication | 0, highWord(replication), words);
      current = { source: algorithm(String.fromCharCode(...new Uint8Array(words.buffer))), replication, position: 0 };
    }
    for (; current.position < position; current.position++) current.source.double();
    current.position++;
    return (Math.floor(current.source.double() * 2 ** 52) + 0.5) * 2 ** -52;
  }

  return scalarGenerator(uniformAt);
}
