import { createHash } from "node:crypto";
import { isMainThread, threadId } from "node:worker_threads";
import { NotCompilable, readFunction, type SourceFunction } from "@monro/engines";
import { type Author, authorAt } from "./author.ts";
import { type OuterUses, outerUses, type Path } from "./outer-uses.ts";

/** A value that a function takes from outside, and the objects on the way to it. */
interface Binding {
  readonly name: string;
  readonly value: unknown;
  readonly holder: unknown;
}

interface FunctionSummary extends Record<keyof OuterUses, readonly Binding[]> {
  readonly code: string;
  readonly author: Author;
}

/** What a model may import from Node to learn where it runs, which says nothing of what it is. */
const whereabouts = new Map<string, unknown>(Object.entries({ threadId, isMainThread, pid: process.pid }));

/**
 * A digest of a model: its parameters, its code without layout or comments, and all the functions and data that this
 * code imports or closes over. It does not depend on where the files lie, nor on variables that the model changes.
 */
export function fingerprintOf(model: unknown): string {
  return digestWithoutState(model, new Map(), summarize);
}

/**
 * A model's fingerprint, and a second one that outlasts a change of monro's version. That one leaves out monro's own
 * code, as in `defineGsmp` and the built-in models, but has the user's functions that this code calls.
 */
export function fingerprintsOf(model: unknown): { exact: string; lasting: string } {
  const summaries = new Map<object, FunctionSummary>();
  const exact = digestWithoutState(model, summaries, summarize);
  const byUser = [...summaries].filter(([, { author }]) => author === "user");
  // The order in which they are met depends on monro's code.
  byUser.sort(([, a], [, b]) => Number(a.code > b.code) - Number(a.code < b.code));
  const withoutOwnCode = (fn: object): FunctionSummary => {
    const summary = summaries.get(fn) ?? summarize(fn);
    return summary.author === "monro" ? textSummary("", "monro") : summary;
  };
  return { exact, lasting: digestWithoutState([model, ...byUser.map(([fn]) => fn)], new Map(), withoutOwnCode) };
}

/** Fills `summaries` with the functions that it meets. */
function digestWithoutState(
  model: unknown,
  summaries: Map<object, FunctionSummary>,
  read: (fn: object) => FunctionSummary,
): string {
  const summary = (fn: object) => summaries.get(fn) ?? summaries.set(fn, read(fn)).get(fn)!;
  // One function may read what another changes, so a first pass has to meet them all.
  digest(
    model,
    (fn) => [summary(fn).code, summary(fn).read],
    () => false,
  );
  const written = [...summaries.values()].flatMap((found) => found.written);

  let usesState = false;
  const isState = ({ name, value, holder }: Binding) => {
    const found = written.some((other) =>
      isObject(value) ? other.value === value : other.name === name && other.holder === holder,
    );
    usesState ||= found;
    return found;
  };
  // Bookkeeping can reach the result only through a variable that is changed, and then read.
  const withoutBookkeeping = digest(model, (fn) => [summary(fn).code, summary(fn).needed], isState);
  return usesState ? digest(model, (fn) => [summary(fn).code, summary(fn).read], isState) : withoutBookkeeping;
}

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** Goes breadth first, so that a long linked list cannot overflow the stack. */
function digest(
  root: unknown,
  partsOf: (fn: object) => [code: string, uses: readonly Binding[]],
  isState: (binding: Binding) => boolean,
): string {
  const hash = createHash("sha256");
  const emit = (part: string | Uint8Array) => hash.update(part).update("\0");
  const numbers = new Map<object, number>();
  const mention = (value: unknown): string => {
    if (!isObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return `#${numbers.get(value)}`;
  };
  const list = (bindings: readonly Binding[]) =>
    emit(bindings.map((binding) => `${binding.name}=${isState(binding) ? "?" : mention(binding.value)}`).join());

  emit(mention(root));
  for (const object of numbers.keys()) {
    if (ArrayBuffer.isView(object)) emit(new Uint8Array(object.buffer, object.byteOffset, object.byteLength));
    else if (Array.isArray(object) || object instanceof Set) emit(Array.from(object, mention).join());
    else if (object instanceof Map) emit([...object].flat().map(mention).join());
    else if (object instanceof Date || object instanceof RegExp) emit(String(object.valueOf()));
    else if (typeof object === "function") {
      const [code, uses] = partsOf(object);
      emit(code);
      list(uses);
    } else list(fieldsOf(object));
  }
  return hash.digest("hex");
}

/** Getters are described, never called. */
function fieldsOf(holder: object): Binding[] {
  const fields = Object.entries(Object.getOwnPropertyDescriptors(holder)).map(
    ([name, { value, get }]): Binding => ({ name, value: get ?? value, holder }),
  );
  const prototype = Object.getPrototypeOf(holder);
  return prototype === null || prototype === Object.prototype
    ? fields
    : [...fields, { name: "prototype", value: prototype, holder }];
}

function textSummary(code: string, author: Author): FunctionSummary {
  return { code, author, read: [], needed: [], written: [] };
}

function summarize(fn: object): FunctionSummary {
  const textOnly = textSummary(Function.prototype.toString.call(fn), "library");
  let source: SourceFunction;
  try {
    source = readFunction(fn);
  } catch (error) {
    if (error instanceof NotCompilable) return textOnly;
    throw error;
  }
  const author = authorAt(source.placeOf(source.node));
  // A library keeps state of its own, so only its text counts.
  if (author === "library") return textOnly;
  const { read, needed, written } = outerUses(source.node);
  const follow = (paths: readonly Path[]) => paths.flatMap((path) => bindingAt(path, source) ?? []);
  const withoutLayout = (key: string, value: unknown) =>
    ["start", "end", "range", "raw"].includes(key) ? undefined : typeof value === "bigint" ? `${value}n` : value;
  return {
    code: JSON.stringify(source.node, withoutLayout),
    author,
    read: follow(read),
    needed: follow(needed),
    written: follow(written),
  };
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
