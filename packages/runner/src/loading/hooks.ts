/**
 * Loader hooks that let a model file lie in any folder. They leave the rest of the program's modules alone. They serve
 * `module.register`, where `next` gives a promise, and `module.registerHooks`, where it does not.
 */
import { readFileSync } from "node:fs";
import { bundledFile } from "../bundle.ts";
import { ENTRY_FILES } from "./entry-files.ts";

interface Resolved {
  readonly url: string;
  readonly format?: string | null | undefined;
}

type Next<Context, Result> = (name: string, context: Context) => Result | Promise<Result>;

/** Model files, and the user's files that they import. */
const usersFiles = new Set<string>();
/** Those that are ES modules. Outside a `"type": "module"` package, a `.js` or `.ts` file is taken for CommonJS. */
const modules = new Set<string>();

const SCRIPT = /^file:[^?#]*\.[jt]s($|[?#])/;
const MODULE_SYNTAX = /(^|[;}])\s*(import|export)[\s{*]/m;
/** What tsx adds to the path of a file that it takes for CommonJS. */
const COMMONJS_MARK = /%3F.*$/;

function adopt(specifier: string, resolved: Resolved, isModel: boolean): Resolved {
  // The mark swallows the query, by which an edited model is told from its earlier editions.
  const url = resolved.url.replace(COMMONJS_MARK, /\?.*/.exec(specifier)?.[0] ?? "");
  const isModule = SCRIPT.test(url) && (isModel || MODULE_SYNTAX.test(readFileSync(new URL(url), "utf8")));
  usersFiles.add(isModule ? url : resolved.url);
  if (!isModule) return resolved;
  modules.add(url);
  return { ...resolved, url, format: "module" };
}

export function resolve<Context extends { parentURL?: string | undefined }>(
  specifier: string,
  context: Context,
  next: Next<Context, Resolved>,
): Resolved | Promise<Resolved> {
  const parent = context.parentURL ?? "";
  const isModel = parent.startsWith(bundledFile("").href) && specifier.startsWith("file:");
  if (!isModel && !usersFiles.has(parent)) return next(specifier, context);
  // "monro" means the running copy.
  if (ENTRY_FILES.has(specifier)) return next(bundledFile(ENTRY_FILES.get(specifier)!).href, context);
  const note = (resolved: Resolved) =>
    isModel || !/\/node_modules\/|^(?!file:)/.test(resolved.url) ? adopt(specifier, resolved, isModel) : resolved;
  const resolved = next(specifier, context);
  return resolved instanceof Promise ? resolved.then(note) : note(resolved);
}

export function load<Context, Loaded>(url: string, context: Context, next: Next<Context, Loaded>) {
  return next(url, modules.has(url) ? { ...context, format: "module" } : context);
}
