import { standardExponential } from "../special/standard-exponential.ts";
import type { Generator } from "./generator.ts";
import { highWord, threefry } from "./threefry.ts";

const words = new Int32Array(4);

/** Takes the leading 52 of 64 bits, and the middle of the cell that they name. */
function uniformOf(low: number, high: number): number {
  return ((high >>> 0) * 2 ** 20 + (low >>> 12) + 0.5) * 2 ** -52;
}

/** The default stream in plain JavaScript. Each counter, made of a replication and a position, gives two uniforms. */
export function plainGenerator(key: Int32Array): Generator {
  return ({ replication, position, width, count, offset }, uniforms, exponentials) => {
    for (let i = 0; i < count; i += 2) {
      const row = replication + Math.floor(i / width);
      const pair = (position + (i % width)) / 2;
      threefry(key, pair | 0, highWord(pair), row | 0, highWord(row), words);
      uniforms[offset + i] = uniformOf(words[0]!, words[1]!);
      uniforms[offset + i + 1] = uniformOf(words[2]!, words[3]!);
    }
    for (let i = offset; i < offset + count; i++) exponentials[i] = standardExponential(uniforms[i]!);
  };
}
