// Adds to dist what only the published package needs: the build for browsers, and the type declarations.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./set-up.mjs";
import { bundleOptions, importTool, publicEntries } from "./tools.mjs";

const { build } = await importTool("esbuild");
await build({ ...bundleOptions, entryPoints: publicEntries, platform: "browser", outdir: "dist/browser" });

const { rollup } = await importTool("rollup");
const { dts } = await importTool("rollup-plugin-dts");
const paths = Object.fromEntries(
  readdirSync(join(root, "packages")).map((name) => [`@monro/${name}`, [join(root, "packages", name, "src/index.ts")]]),
);
const declarations = await rollup({
  input: publicEntries,
  external: [/^rxjs/, /^node:/],
  plugins: [dts({ tsconfig: join(root, "tsconfig.json"), compilerOptions: { paths } })],
});
await declarations.write({ dir: join(root, "dist"), chunkFileNames: "types-[hash].d.ts" });
