import { createHash } from "node:crypto";
import { NotCompilable, readFunction, type SourceFunction } from "@monro/engines";
import { outerUses, type Path } from "./outer-uses.ts";

/** A value that a function takes from outside, and the objects on the way to it. */
interface Binding {
  readonly name: string;
  readonly value: unknown;
  readonly holder: unknown;
}

interface Reading {
  readonly code: string;
  readonly read: readonly Binding[];
  readonly written: readonly Binding[];
}

/** Node's own code and installed libraries keep state of their own, so only their text counts. */
const library = /^node:|node_modules[\\/](?!.*\bmonro[\\/]dist\b)/;

/**
 * A digest of a model: its parameters, its code without layout or comments, and all the functions and data that this
 * code imports or closes over. It does not depend on where the files lie, nor on variables that the model changes.
 */
export function fingerprintOf(model: unknown): string {
  const readings = new Map<object, Reading>();
  const read = (fn: object) => readings.get(fn) ?? readings.set(fn, readingOf(fn)).get(fn)!;
  // One function may read what another changes, so a first pass has to meet them all.
  describe(model, read, () => {});
  const written = [...readings.values()].flatMap((reading) => reading.written);
  const isState = ({ name, value, holder }: Binding) =>
    written.some((other) => (isObject(value) ? other.value === value : other.name === name && other.holder === holder));

  const hash = createHash("sha256");
  describe(model, read, (part) => hash.update(part).update("\0"), isState);
  return hash.digest("hex");
}

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** Goes breadth first, so that a long linked list cannot overflow the stack. */
function describe(
  root: unknown,
  read: (fn: object) => Reading,
  emit: (part: string | Uint8Array) => void,
  isState: (binding: Binding) => boolean = () => false,
): void {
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
      const reading = read(object);
      emit(reading.code);
      list(reading.read);
    } else list(fieldsOf(object));
  }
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

function readingOf(fn: object): Reading {
  const textOnly = { code: Function.prototype.toString.call(fn), read: [], written: [] };
  let source: SourceFunction;
  try {
    source = readFunction(fn);
  } catch (error) {
    if (error instanceof NotCompilable) return textOnly;
    throw error;
  }
  if (library.test(source.placeOf(source.node))) return textOnly;
  const { read, written } = outerUses(source.node);
  const follow = (paths: readonly Path[]) => paths.flatMap((path) => bindingAt(path, source) ?? []);
  const withoutLayout = (key: string, value: unknown) =>
    key === "start" || key === "end" || key === "raw" ? undefined : typeof value === "bigint" ? `${value}n` : value;
  return { code: JSON.stringify(source.node, withoutLayout), read: follow(read), written: follow(written) };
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
  return binding;
}
