// Adds to dist what only the published package needs: the builds for browsers and for CommonJS, and the type declarations.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./set-up.mjs";
import { bundleOptions, importTool, publicEntries } from "./tools.mjs";

const { build } = await importTool("esbuild");
await build({ ...bundleOptions, entryPoints: publicEntries, platform: "browser", outdir: "dist/browser" });

// For loaders that cannot `require` an ES module, such as Jest's. The entry points share one file, and so their classes.
const names = Object.keys(publicEntries);
const contents = names.map((name) => `export * as ${name} from ${JSON.stringify(publicEntries[name])};`).join("\n");
await build({
  ...bundleOptions,
  stdin: { contents, resolveDir: root },
  format: "cjs",
  splitting: false,
  platform: "node",
  outfile: "dist/commonjs/library.cjs",
});
for (const name of names)
  writeFileSync(join(root, `dist/commonjs/${name}.cjs`), `module.exports = require("./library.cjs").${name};\n`);

const { rollup } = await importTool("rollup");
const { dts } = await importTool("rollup-plugin-dts");
const paths = Object.fromEntries(
  readdirSync(join(root, "packages")).map((name) => [`@monro/${name}`, [join(root, "packages", name, "src/index.ts")]]),
);
const declarations = await rollup({
  input: publicEntries,
  external: [/^rxjs/, /^node:/, "#inspect"],
  plugins: [dts({ tsconfig: join(root, "tsconfig.json"), compilerOptions: { paths } })],
});
await declarations.write({ dir: join(root, "dist"), chunkFileNames: "types-[hash].d.ts" });
