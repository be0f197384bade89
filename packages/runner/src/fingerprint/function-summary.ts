import { isMainThread, threadId } from "node:worker_threads";
import { boundPartsOf, NotCompilable, readFunction, type SourceFunction } from "@monro/engines";
import { type Author, authorAt } from "./author.ts";
import { type OuterUses, outerUses, type Path, writtenPrivateFields } from "./outer-uses.ts";

/** A value that a function takes from outside, and the object that holds it. */
export interface Binding {
  readonly name: string;
  readonly value: unknown;
  readonly holder: unknown;
}

/** What a fingerprint takes from one function. */
export interface FunctionSummary extends Record<keyof OuterUses, readonly Binding[]> {
  readonly code: string;
  readonly author: Author;
  /** The private fields, with their `#`, that it changes. */
  readonly writtenPrivate: readonly string[];
  /** Whether it may use data that the summary lacks. */
  readonly isOpaque: boolean;
}

/**
 * How far a fingerprint looks. Checkpoints of format 1 hold `"shallow"` ones, which leave out private fields, what is
 * bound to a function, and the environment.
 */
export type Depth = "full" | "shallow";

/** What a model may import from Node to learn where it runs, which says nothing of what it is. */
const whereabouts = new Map<string, unknown>(Object.entries({ threadId, isMainThread, pid: process.pid }));

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

export function textSummary(code: string, author: Author): FunctionSummary {
  return { code, author, read: [], needed: [], written: [], writtenPrivate: [], isOpaque: false };
}

export function summarize(fn: object, depth: Depth): FunctionSummary {
  const textOnly = textSummary(Function.prototype.toString.call(fn), "library");
  let source: SourceFunction;
  try {
    source = readFunction(fn);
  } catch (error) {
    if (!(error instanceof NotCompilable)) throw error;
    const parts = depth === "full" ? boundPartsOf(fn) : [];
    const bound = parts.map((value, at): Binding => ({ name: `bound ${at}`, value, holder: fn }));
    return { ...textOnly, read: bound, needed: bound, isOpaque: !textOnly.code.includes("[native code]") };
  }
  const author = authorAt(source.placeOf(source.node));
  // A library keeps state of its own, so only its text counts.
  if (author === "library") return textOnly;
  const { read, needed, written } = outerUses(source.node);
  const keyed = outerUses(source.node, { followsKeys: true });
  const follow = (paths: readonly Path[]) => paths.flatMap((path) => bindingAt(path, source) ?? []);
  const environment = (paths: readonly Path[]) =>
    depth === "full" ? paths.flatMap((path) => environmentAt(path, source) ?? []) : [];
  const withoutLayout = (key: string, value: unknown) =>
    ["start", "end", "range", "raw"].includes(key) ? undefined : typeof value === "bigint" ? `${value}n` : value;
  return {
    code: JSON.stringify(source.node, withoutLayout),
    author,
    read: [...follow(read), ...environment(keyed.read)],
    needed: [...follow(needed), ...environment(keyed.needed)],
    written: follow(written),
    writtenPrivate: writtenPrivateFields(source.node),
    isOpaque: false,
  };
}

/** The environment variable that a path such as `process.env.DEMAND` names. */
function environmentAt([variable, ...fields]: Path, source: SourceFunction): Binding | undefined {
  const root = source.lookup(variable!)?.value;
  const name = root === process.env ? fields[0] : root === process && fields[0] === "env" ? fields[1] : undefined;
  return name === undefined ? undefined : { name, value: process.env[name], holder: process.env };
}

/** Follows the fields that hold data. It stops short of a method, whose result may depend on its whole object. */
function bindingAt([variable, ...fields]: Path, source: SourceFunction): Binding | undefined {
  const found = source.lookup(variable!);
  const isGlobal = isObject(found?.value) && found.value === Reflect.get(globalThis, variable!);
  if (found === undefined || isGlobal) return undefined;
  let binding: Binding = { name: variable!, value: found.value, holder: undefined };
  for (const name of fields) {
    const holder = binding.value;
    if (!isObject(holder) || !Object.hasOwn(holder, name)) break;
    const isModule = Reflect.get(holder, Symbol.toStringTag) === "Module";
    const value = isModule ? Reflect.get(holder, name) : Object.getOwnPropertyDescriptor(holder, name)!.value;
    if (!isModule && (value === undefined || typeof value === "function" || name === "length")) break;
    binding = { name, value, holder };
  }
  return whereabouts.get(binding.name) === binding.value ? undefined : binding;
}
