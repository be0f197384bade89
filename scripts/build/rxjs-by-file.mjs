import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./set-up.mjs";

/**
 * An esbuild plugin. Node takes a tenth of a second to load the 200 files behind "rxjs", so this imports each name from
 * its own file. Those are the very modules that a user's "rxjs" gives.
 */
export function rxjsByFile() {
  const index = readFileSync(join(root, "node_modules/rxjs/dist/esm/index.js"), "utf8");
  const fileOf = new Map();
  for (const [, names, file] of index.matchAll(/export \{ (.+) \} from '\.\/(.+)'/g)) {
    for (const name of names.split(", ")) fileOf.set(name, `rxjs/${file}`);
  }
  const namesImportedBy = (path) =>
    Array.from(readFileSync(path, "utf8").matchAll(/import \{([^}]+)\} from "rxjs"/g))
      .flatMap(([, list]) => list.split(",").map((item) => item.trim().split(" ")[0]))
      .filter((name) => fileOf.has(name));

  return {
    name: "rxjs-by-file",
    setup(build) {
      build.onResolve({ filter: /^rxjs$/ }, ({ importer }) => ({
        namespace: "rxjs",
        path: namesImportedBy(importer).join(),
      }));
      build.onLoad({ filter: /.*/, namespace: "rxjs" }, ({ path }) => ({
        contents: path
          .split(",")
          .map((name) => `export { ${name} } from "${fileOf.get(name)}";`)
          .join("\n"),
      }));
    },
  };
}
