import { MonroError } from "../errors.ts";
import { suggestName } from "../nearest-name.ts";
import type { Generator } from "./generator.ts";
import { plainGenerator } from "./plain-generator.ts";
import { seedrandomAlgorithms, seedrandomGenerator } from "./seedrandom-generator.ts";
import { simdGenerator } from "./simd-generator.ts";

/** The generators that a user can choose. The first is the default, and the others are seedrandom's. */
export const generatorNames: readonly string[] = ["threefry", ...Object.keys(seedrandomAlgorithms)];

export function openGenerator(name: string | undefined, key: Int32Array): Generator {
  if (name === undefined || name === "threefry") return simdGenerator(key) ?? plainGenerator(key);
  if (generatorNames.includes(name)) return seedrandomGenerator(seedrandomAlgorithms[name]!, key);
  throw new MonroError("input", `There is no generator "${name}". ${suggestName(name, generatorNames)}`);
}
