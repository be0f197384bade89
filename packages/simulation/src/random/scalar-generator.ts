import { standardExponential } from "../special/standard-exponential.ts";
import type { Generator } from "./generator.ts";

/** A generator that asks for its uniforms one at a time, in order. */
export function scalarGenerator(uniformAt: (replication: number, position: number) => number): Generator {
  return ({ replication, position, width, count, offset }, uniforms, exponentials) => {
    for (let i = 0; i < count; i++) {
      const uniform = uniformAt(replication + Math.floor(i / width), position + (i % width));
      if (uniforms) uniforms[offset + i] = uniform;
      if (exponentials) exponentials[offset + i] = standardExponential(uniform);
    }
  };
}
