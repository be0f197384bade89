import seedrandom from "seedrandom";
import { highWord, threefry } from "./threefry.ts";

let latest: { readonly seed: number; readonly key: Int32Array } | undefined;

function keyOfSeed(seed: number): Int32Array {
  if (latest?.seed !== seed) {
    // The closing bracket matters: seedrandom repeats a short text, so "1" and "11" would give the same numbers.
    const generator = seedrandom(`monro(${seed})`);
    latest = { seed, key: Int32Array.from({ length: 4 }, () => generator.int32()) };
  }
  return latest.key;
}

/** The 128-bit key of the stream that a model is handed. */
export function keyOfBatch(seed: number, batch: number): Int32Array {
  const key = new Int32Array(4);
  threefry(keyOfSeed(seed), batch | 0, highWord(batch), 0, 0, key);
  return key;
}

/** The key of a named stream. It depends on the name alone, not on the order in which streams are opened. */
export function keyOfName(parent: Int32Array, name: string): Int32Array {
  const key = parent.slice();
  // No replication has a number whose high word is −1, so these counters are never those of a draw.
  threefry(key, name.length, 0, 0, -1, key);
  for (let i = 0; i < name.length; i += 3) {
    threefry(key, name.charCodeAt(i) | 0, name.charCodeAt(i + 1) | 0, name.charCodeAt(i + 2) | 0, -1, key);
  }
  return key;
}
