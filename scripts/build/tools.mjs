import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./set-up.mjs";

export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** The source file of each public entry point, by its name in `dist`. */
export const publicEntries = Object.fromEntries(
  ["index", "estimators", "optimizer", "models"].map((name) => [name, join(root, `packages/monro/src/${name}.ts`)]),
);

/** Build tools belong to the private package `tools`, so that the published one does not list them. */
export function importTool(name) {
  return import(pathToFileURL(createRequire(join(root, "tools/package.json")).resolve(name)).href);
}

/**
 * The libraries that the root package lists stay outside the bundle: they are large, and loaded on demand. The rest
 * are small but come in hundreds of files, and start far sooner from within it. Nothing is minified or lowered, since
 * the compiler reads the built-in models from their text.
 */
export const bundleOptions = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2023",
  charset: "utf8",
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  logLevel: "error",
  metafile: true,
};
