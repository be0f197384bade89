// Compiles the SIMD generator into a module of bytes, so that no file has to be found or fetched at run time.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "../tools/node_modules/assemblyscript/dist/asc.js";

const simulation = new URL("../packages/simulation/", import.meta.url);

const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--initialMemory", "1", "--outFile", "kernel.wasm"];
let bytes;
const { error } = await asc.main(["assembly/kernel.ts", "--baseDir", fileURLToPath(simulation), ...flags], {
  stderr: process.stderr,
  writeFile(_name, contents) {
    bytes = contents;
  },
});
if (error) throw error;

const module = `// Written by scripts/build-kernel.mjs from assembly/kernel.ts.
export const kernelBase64: string = "${Buffer.from(bytes).toString("base64")}";
`;
writeFileSync(new URL("src/random/kernel-bytes.ts", simulation), module);
