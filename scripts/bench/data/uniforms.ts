import { createHash } from "node:crypto";

/** Repeatable uniforms in (0, 1) that owe nothing to monro's own generator: SHAKE-256 of a name and a counter. */
export function uniformsNamed(name: string): () => number {
  let block = Buffer.alloc(0);
  let blocks = 0;
  let at = 0;
  return () => {
    if (at === block.length) {
      block = createHash("shake256", { outputLength: 6 * 1024 })
        .update(`${name}/${blocks++}`)
        .digest();
      at = 0;
    }
    at += 6;
    return (block.readUIntLE(at - 6, 6) + 0.5) / 2 ** 48;
  };
}
