import { element, type Operand } from "../ir/expression.ts";
import { newCell, type Reference, readCell, referenceAmong } from "./cell.ts";
import { leavesOf, narrow, optionsOf, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { addItem, makeQueue, positionOf, queueMember } from "./lists.ts";
import {
  type Cell,
  constant,
  isNullish,
  isNumber,
  isPrimitive,
  nothing,
  outerArrayOf,
  readOnly,
  scalar,
  type Value,
} from "./value.ts";

/** The most cells that an array may have, or that one reference may choose among. */
export const MOST_ITEMS = 20_000;

export function readMember(context: Context, owner: Value, key: Value): Value {
  const object = present(context, owner);
  const data = key.kind === "scalar" ? outerArrayOf(object) : undefined;
  const table = data && data.length > 1 ? context.tableOfData(data) : undefined;
  if (table !== undefined)
    return scalar(context.code.snapshot(element(table, toIndex(context, key, table.members.length))));
  const isInherited = object.kind === "record" && isPrimitive(key) && !object.fields.has(String(key.value));
  const getter = isInherited && object.prototype && descriptorOf(object.prototype, String(key.value))?.get;
  return getter ? context.inline(constant(getter), object, []) : findMember(context, object, key).read();
}

/** The member that is about to be assigned. It is added if it is missing and the object may still grow. */
export function memberToWrite(context: Context, owner: Value, key: Value): Reference {
  const object = present(context, owner);
  if (object.kind === "list" && key.kind === "constant") {
    if (key.value === "length") makeQueue(context, object);
    if (key.value === object.items.length) addItem(context, object, "back", nothing);
  }
  if (object.kind === "record" && object.region === context.code.region && isPrimitive(key)) {
    const name = String(key.value);
    const isNew = !object.fields.has(name) && !(name in (object.prototype ?? Object.prototype));
    if (isNew) object.fields.set(name, newCell(context, object.origin, name, nothing));
  }
  const reference = findMember(context, object, key);
  if (!leavesOf(object).some((leaf) => leaf.kind === "list" && leaf.typed)) return reference;
  return {
    ...reference,
    write: (value) => reference.write(narrow(context, value, isNumber, "a typed array converts an item")),
  };
}

/** The present items of an array. */
export function itemsOf(context: Context, array: Value): Value[] {
  const length = lengthOf(context, array);
  if (length > MOST_ITEMS) context.refuse("an array is too long");
  return Array.from({ length }, (_, position) => readMember(context, array, constant(position)));
}

export function isArray(value: Value): boolean {
  return leavesOf(value).every(
    (leaf) => leaf.kind === "list" || leaf.kind === "queue" || outerArrayOf(leaf) !== undefined,
  );
}

export function readLength(context: Context, array: Value): Value {
  return isArray(array) ? readMember(context, array, constant("length")) : context.refuse("an array is expected");
}

export function lengthOf(context: Context, array: Value): number {
  const length = readLength(context, array);
  return length.kind === "constant" ? (length.value as number) : context.refuse("an array's length is not fixed");
}

/** The own fields of a record, for a spread. */
export function entriesOf(context: Context, owner: Value): [string, Value][] {
  const object = owner.kind === "choice" ? present(context, owner) : owner;
  if (object.kind === "record" && !object.prototype)
    return [...object.fields].map(([name, cell]) => [name, readCell(context, cell)]);
  if (object.kind !== "constant") context.refuse("it spreads something other than a record");
  return Object.keys(object.value ?? {}).map((name) => [name, readMember(context, object, constant(name))]);
}

export function present(context: Context, value: Value): Value {
  return narrow(context, value, (option) => !isNullish(option), "it uses a member of something missing");
}

function findMember(context: Context, object: Value, key: Value): Reference {
  if (object.kind === "queue") return queueMember(context, object, key);
  if (object.kind !== "choice" && isPrimitive(key))
    return referenceAmong(context, [cellAt(context, object, key.value)]);
  if (leavesOf(object).some((leaf) => leaf.kind === "queue")) {
    const member = (option: Value) => findMember(context, option, key);
    const write = (value: Value) => (option: Value) => {
      member(option).write(value);
      return nothing;
    };
    return {
      read: () => split(context, object, (option) => member(option).read()),
      write: (value) => split(context, object, write(value)),
    };
  }

  const { code } = context;
  const owners = optionsOf(context, object);
  const keys = leavesOf(key).some((leaf) => leaf.kind === "scalar")
    ? positionsIn(context, object, key)
    : optionsOf(context, key);
  if (owners.options.length * keys.options.length > MOST_ITEMS) context.refuse("it picks among too many values");
  const cellOf = (owner: Value, name: Value) =>
    isPrimitive(name) ? cellAt(context, owner, name.value) : context.refuse("a key is neither a number nor a text");
  const cells = owners.options.flatMap((owner) => keys.options.map((name) => cellOf(owner, name)));
  const first = code.compute("multiplyInts", owners.index, keys.options.length);
  return referenceAmong(context, cells, first === 0 ? keys.index : code.compute("addInts", first, keys.index));
}

function positionsIn(context: Context, array: Value, key: Value): { index: Operand; options: readonly Value[] } {
  const length = lengthOf(context, array);
  if (length === 0 || length > MOST_ITEMS) context.refuse("it indexes an array that is empty or too long");
  return { index: toIndex(context, key, length), options: Array.from({ length }, (_, position) => constant(position)) };
}

/** Beyond an array JavaScript has `undefined`, which is seldom meant, so the run is given up. */
function toIndex(context: Context, key: Value, length: number): Operand {
  const { index, isWithin } = positionOf(context, key, length);
  context.code.require(isWithin, context.refusal("an index lies outside its array"));
  return index;
}

function cellAt(context: Context, object: Value, key: unknown): Cell {
  if (typeof key === "symbol") context.refuse("a key is a symbol");
  const name = String(key);
  if (typeof key === "number") context.itemUses++;
  if (object.kind === "constant") return outerMember(context, Object(object.value), name);
  if (object.kind === "record")
    return object.fields.get(name) ?? outerMember(context, object.prototype ?? Object.prototype, name);
  if (object.kind === "list") {
    if (name === "length") return readOnly(constant(object.items.length));
    if (typeof key === "number") return object.items[key] ?? readOnly(nothing);
  }
  return context.refuse(`it uses the member ${name}`);
}

/** A getter may answer differently each time, unless it is how a module exports or a typed array tells its length. */
function outerMember(context: Context, holder: object, name: string): Cell {
  const descriptor = descriptorOf(holder, name);
  if (descriptor?.get !== undefined) {
    const isModule = Reflect.get(holder, Symbol.toStringTag) === "Module" || Object.hasOwn(holder, "__esModule");
    if (!isModule && !ArrayBuffer.isView(holder)) context.refuse(`${name} is a getter`);
  }
  return readOnly(constant(Reflect.get(holder, name)));
}

function descriptorOf(holder: object | null, name: string): PropertyDescriptor | undefined {
  if (holder === null) return undefined;
  return Object.getOwnPropertyDescriptor(holder, name) ?? descriptorOf(Object.getPrototypeOf(holder), name);
}
