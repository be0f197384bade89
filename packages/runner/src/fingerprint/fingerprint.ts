import { createHash } from "node:crypto";
import { privateFieldsOf } from "@monro/engines";
import {
  type Binding,
  type Depth,
  type FunctionSummary,
  isObject,
  summarize,
  textSummary,
} from "./function-summary.ts";

export interface Fingerprints {
  readonly exact: string;
  /**
   * One that outlasts a change of monro's version. It leaves out monro's own code, as in `defineGsmp` and the built-in
   * models, but has the user's functions that this code calls.
   */
  readonly lasting: string;
  /** Whether the model is known to hold data that they cannot see. */
  readonly isPartial: boolean;
}

/** One look at a model. It gathers the functions that it meets. */
interface Look {
  readonly depth: Depth;
  readonly summaries: Map<object, FunctionSummary>;
  summarize(fn: object): FunctionSummary;
  metWeakMap?: boolean;
}

function newLook(depth: Depth): Look {
  return { depth, summaries: new Map(), summarize: (fn) => summarize(fn, depth) };
}

/**
 * Digests of a model: its parameters, its code without layout or comments, and all the functions and data that this
 * code imports or closes over. They do not depend on where the files lie, nor on variables that the model changes.
 */
export function fingerprintsOf(model: unknown, depth: Depth = "full"): Fingerprints {
  const look = newLook(depth);
  const exact = digestWithoutState(model, look);
  const byUser = [...look.summaries].filter(([, { author }]) => author === "user");
  // The order in which they are met depends on monro's code.
  byUser.sort(([, a], [, b]) => Number(a.code > b.code) - Number(a.code < b.code));
  const withoutOwnCode = (fn: object): FunctionSummary => {
    const summary = look.summaries.get(fn) ?? summarize(fn, depth);
    return summary.author === "monro" ? textSummary("", "monro") : summary;
  };
  return {
    exact,
    lasting: digestWithoutState([model, ...byUser.map(([fn]) => fn)], { ...newLook(depth), summarize: withoutOwnCode }),
    isPartial: Boolean(look.metWeakMap) || [...look.summaries.values()].some(({ isOpaque }) => isOpaque),
  };
}

export function fingerprintOf(model: unknown): string {
  return digestWithoutState(model, newLook("full"));
}

function digestWithoutState(model: unknown, look: Look): string {
  const { summaries } = look;
  const summary = (fn: object) => summaries.get(fn) ?? summaries.set(fn, look.summarize(fn)).get(fn)!;
  const privateFields = new Map<object, Binding[]>();
  const privateOf = (holder: object): Binding[] => {
    look.metWeakMap ||= holder instanceof WeakMap;
    if (look.depth === "shallow" || !mayHavePrivateFields(holder, (maker) => summary(maker).author === "user"))
      return [];
    if (!privateFields.has(holder))
      privateFields.set(
        holder,
        privateFieldsOf(holder).map(([name, value]) => ({ name, value, holder })),
      );
    return privateFields.get(holder)!;
  };
  const pass = (uses: "read" | "needed", isState: (binding: Binding) => boolean) =>
    digest(model, (fn) => [summary(fn).code, summary(fn)[uses]], privateOf, isState);

  // One function may read what another changes, so a first pass has to meet them all.
  pass("read", () => false);
  const written = [...summaries.values()].flatMap((found) => found.written);
  const writtenPrivate = new Set([...summaries.values()].flatMap((found) => found.writtenPrivate));

  let usesState = false;
  const isState = ({ name, value, holder }: Binding) => {
    const found =
      writtenPrivate.has(name) ||
      written.some((other) =>
        isObject(value) ? other.value === value : other.name === name && other.holder === holder,
      );
    usesState ||= found;
    return found;
  };
  // Bookkeeping can reach the result only through a variable that is changed, and then read.
  const withoutBookkeeping = pass("needed", isState);
  return usesState ? pass("read", isState) : withoutBookkeeping;
}

/** Asking the inspector is slow, so it is asked only of the user's classes that name a private field, and of their instances. */
function mayHavePrivateFields(object: object, isUsers: (maker: object) => boolean): boolean {
  for (let link = object; link !== null && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    const maker = typeof link === "function" ? link : Object.getOwnPropertyDescriptor(link, "constructor")?.value;
    if (typeof maker === "function" && /^class\b.*#/s.test(Function.prototype.toString.call(maker)) && isUsers(maker))
      return true;
  }
  return false;
}

/** Goes breadth first, so that a long linked list cannot overflow the stack. */
function digest(
  root: unknown,
  partsOf: (fn: object) => [code: string, uses: readonly Binding[]],
  privateOf: (object: object) => readonly Binding[],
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
      list([...uses, ...privateOf(object)]);
    } else list([...fieldsOf(object), ...privateOf(object)]);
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
