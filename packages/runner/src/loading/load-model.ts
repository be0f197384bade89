import { readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { MonroError } from "@monro/simulation";
import { bundledFile, hasOwnFiles } from "../bundle.ts";
import { explainLoadFailure } from "./load-failure.ts";
import { editionOf, modelFiles } from "./model-files.ts";
import { registerHooks } from "./register-hooks.ts";

/** Imports a model file and gives its default export, unchecked. A fragment, `models.js#mm1`, names another export. */
export async function loadModel(url: URL): Promise<unknown> {
  if (url.protocol !== "file:") {
    throw new MonroError("input", `A model is an object or a file: URL, but the URL given starts with ${url.protocol}`);
  }
  const path = fileURLToPath(url);
  const text = readModelFile(path);
  const file = new URL(url);
  file.hash = "";
  if (!(hasOwnFiles && file.href.startsWith(bundledFile("").href))) {
    const files = modelFiles(path, text);
    const edition = editionOf(path, files);
    if (edition > 0) file.searchParams.set("edition", `${edition}`);
    if (hasOwnFiles)
      await registerHooks([...files].some(([name, code]) => /\.m?ts$/.test(name) || /\.m?ts["']/.test(code)));
  }
  // Bun drops the query of a URL, but not that of a path.
  const exports: Record<string, unknown> = await import(
    "bun" in process.versions ? path + file.search : file.href
  ).catch((error) => {
    throw explainLoadFailure(path, error);
  });

  const name = url.hash.slice(1) || "default";
  if (exports[name] !== undefined) return exports[name];
  const [other = "defineModel({ … })"] = Object.keys(exports);
  throw new MonroError("input", `${path} has no ${name} export. End it with \`export default ${other}\`.`);
}

function readModelFile(path: string): string {
  let text: string;
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found === undefined) throw new Error("there is no such file");
    if (!found.isFile()) throw new Error("it is not a file");
    if (!/\.m?[jt]s$/.test(path)) throw new Error("the name of a model file ends in .ts, .js or .mjs");
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new MonroError("input", `Cannot read the model ${path}: ${(error as Error).message}.`);
  }
  if (text.includes("\0")) throw new MonroError("input", `${path} is not UTF-8 text. Save it again as UTF-8.`);
  return text;
}
