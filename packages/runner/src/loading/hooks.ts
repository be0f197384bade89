/** Loader hooks that let a model file lie in any folder. They leave the rest of the program's modules alone. */
import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";

const home = new URL(".", import.meta.url).href;
const models = new Set<string>();
const helpers = new Set<string>();

export const resolve: ResolveHook = async (specifier, context, next) => {
  const parent = context.parentURL ?? "";
  const fromModel = models.has(parent) || helpers.has(parent);
  // "monro" means the running copy, which finds itself by name through its own `exports`.
  if (fromModel && /^monro($|\/)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const resolved = await next(specifier, context);
  if (parent.startsWith(home) && specifier.startsWith("file:")) models.add(resolved.url);
  else if (fromModel && !resolved.url.includes("/node_modules/")) helpers.add(resolved.url);
  return resolved;
};

/** Outside a `"type": "module"` package, a `.js` or `.ts` file would be taken for CommonJS. */
export const load: LoadHook = async (url, context, next) => {
  const isModule =
    /^file:[^?#]*\.[jt]s($|[?#])/.test(url) &&
    (models.has(url) ||
      (helpers.has(url) && /(^|[;}])\s*(import|export)[\s{*]/m.test(await readFile(new URL(url), "utf8"))));
  return next(url, isModule ? { ...context, format: "module" } : context);
};
