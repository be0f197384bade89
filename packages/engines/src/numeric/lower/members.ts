import { element, type Operand } from "../ir/expression.ts";
import { truncate } from "../prelude/arrays.ts";
import { newCell, type Reference, readCell, referenceAmong } from "./cell.ts";
import { leavesOf, narrow, optionsOf, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { addItem, lengthOfQueue, makeQueue, positionOf, queueItem } from "./lists.ts";
import { heapCell, isMade } from "./objects.ts";
import {
  beyond,
  type Cell,
  constant,
  hole,
  isNullish,
  isNumber,
  isPrimitive,
  nothing,
  outerArrayOf,
  type RecordValue,
  readOnly,
  scalar,
  type Value,
} from "./value.ts";

/** The most cells that an array of fixed length may have, or that one reference may choose among. */
export const MOST_ITEMS = 20_000;

export const generatorPrototype = Object.getPrototypeOf(function* () {}).prototype as Generator;

/** The field that holds the getter of a record's own member. */
export const getterField = (name: string): string => `get\0${name}`;

export function readMember(context: Context, owner: Value, key: Value): Value {
  const object = present(context, owner);
  const data = key.kind === "scalar" ? outerArrayOf(object) : undefined;
  const table = data && data.length > 1 ? context.tableOfData(data) : undefined;
  if (table !== undefined)
    return scalar(context.code.snapshot(element(table, toIndex(context, key, table.members.length))));
  if (object.kind === "choice" && needsBranches(object, key))
    return split(context, object, (option) => readMember(context, option, key));
  if (key.kind === "choice" && object.kind === "record" && needsBranches(object, key))
    return split(context, key, (name) => readMember(context, object, name));
  if (object.kind === "record" && isPrimitive(key)) {
    const name = String(key.value);
    const own = object.fields.get(getterField(name));
    const getter = own ? readCell(context, own) : accessorOf(object, name, "get");
    if (getter) return context.call(getter, object, []);
  }
  const value = findMember(context, object, key).read();
  const isThere = (option: Value) => option !== hole && option !== beyond;
  if (context.isInPrelude && (value === hole || (value === beyond && key.kind !== "constant")))
    context.code.fail(context.refusal("an array lacks an item"));
  return context.isInPrelude && isArray(object) && leavesOf(value).some(isThere)
    ? narrow(context, value, isThere, "an array lacks an item")
    : value;
}

/** The member that is about to be assigned. It is added if it is missing. */
export function memberToWrite(context: Context, owner: Value, key: Value): Reference {
  const isWritable = (option: Value) => isMade(option) && "isFrozen" in option && !option.isFrozen;
  const object = narrow(
    context,
    present(context, owner),
    isWritable,
    "it changes a parameter or something outside the model",
  );
  return { read: () => readMember(context, object, key), write: (value) => writeMember(context, object, key, value) };
}

function writeMember(context: Context, object: Value, key: Value, value: Value): void {
  const write = (option: Value, name: Value) => {
    writeMember(context, option, name, value);
    return nothing;
  };
  const isLength = key.kind === "constant" && key.value === "length";
  const setter = object.kind === "record" && isPrimitive(key) && accessorOf(object, String(key.value), "set");
  if (object.kind === "choice" && (needsBranches(object, key) || isLength))
    split(context, object, (option) => write(option, key));
  else if (key.kind === "choice" && object.kind === "record" && needsBranches(object, key))
    split(context, key, (name) => write(object, name));
  else if (setter) context.inline(setter, object, [value]);
  else if (isLength && isArray(object)) context.callPrelude(truncate, object, value);
  else if (object.kind === "list" && !object.typed && key.kind === "constant" && key.value === object.items.length)
    addItem(context, object, "back", value);
  else {
    if (object.kind === "list" && object.items.length === 0) makeQueue(context, object);
    for (const record of leavesOf(object))
      for (const name of leavesOf(key))
        if (record.kind === "record" && isPrimitive(name))
          addField(context, record, String(name.value), record === object && name === key);
    const isTyped = leavesOf(object).some((leaf) => "typed" in leaf && leaf.typed);
    const item = isTyped ? narrow(context, value, isNumber, "a typed array converts an item") : value;
    findMember(context, object, key).write(item);
  }
}

/** Away from its birth a record cannot gain a field, so the next attempt gives it one there. */
export function addField(context: Context, record: RecordValue, name: string, isCertain = true): void {
  const { fields, heap, birth } = record;
  if (fields.has(name)) return;
  if (name === "__proto__" || fields.has(getterField(name)) || descriptorOf(record.prototype ?? null, name)?.get)
    context.code.fail(context.refusal(`it assigns to ${name}`));
  if (heap || !isCertain || birth!.region !== context.code.region) {
    if (name in (record.prototype ?? Object.prototype)) context.refuse(`it hides ${name} on a condition`);
    for (const origin of heap?.shape.root.origins ?? [birth!.origin]) context.times.learnLateName(origin, name);
    if (!context.isVoid) context.refuse(`it adds the field ${name} too late`);
  }
  fields.set(
    name,
    heap ? heapCell(heap.shape.root, name, heap.address) : newCell(context, birth!.origin, name, nothing),
  );
}

/** Whether each option needs code of its own. Any others are cells, of which a table can pick one. */
function needsBranches(object: Value, key: Value): boolean {
  const hasAccessor = (record: RecordValue) =>
    leavesOf(key).some((name) => {
      const text = isPrimitive(name) ? String(name.value) : "";
      return record.fields.has(getterField(text)) || accessorOf(record, text, "get") || accessorOf(record, text, "set");
    });
  const lengths = leavesOf(object).map((leaf) => (leaf.kind === "list" ? leaf.items : outerArrayOf(leaf))?.length);
  if (key.kind === "scalar" && new Set(lengths).size > 1) return true;
  return leavesOf(object).some(
    (leaf) => leaf.kind === "queue" || (isMade(leaf) && leaf.heap) || (leaf.kind === "record" && hasAccessor(leaf)),
  );
}

function accessorOf({ fields, prototype }: RecordValue, name: string, kind: "get" | "set"): Value | undefined {
  const accessor =
    prototype && !fields.has(name) && name !== "__proto__" ? descriptorOf(prototype, name)?.[kind] : undefined;
  return accessor && constant(accessor);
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

/** Whether a value is an array whose items can be written out one by one. */
export function isFixedArray(context: Context, value: Value): boolean {
  const length = isArray(value) ? readLength(context, value) : undefined;
  return length?.kind === "constant" && (length.value as number) <= MOST_ITEMS;
}

export function readLength(context: Context, array: Value): Value {
  const isThere = present(context, array);
  return isArray(isThere) ? readMember(context, isThere, constant("length")) : context.refuse("an array is expected");
}

export function lengthOf(context: Context, array: Value): number {
  const length = readLength(context, array);
  return length.kind === "constant" ? (length.value as number) : context.refuse("an array's length is not fixed");
}

/** The keys of a record, as `Object.keys` gives them. */
export function keysOf(context: Context, object: Value): string[] {
  const all = leavesOf(object).map((leaf) => {
    if (leaf.kind === "constant") return Object.keys(leaf.value ?? {});
    if (leaf.kind !== "record" || leaf.isIrregular) context.refuse("it lists keys that are not fixed");
    return Object.keys(Object.fromEntries([...leaf.fields].filter(([name]) => !name.startsWith("#"))));
  });
  return new Set(all.map((keys) => JSON.stringify(keys))).size === 1
    ? all[0]!
    : context.refuse("it lists keys that vary");
}

/** The own fields of a record, for a spread. */
export function entriesOf(context: Context, owner: Value): [string, Value][] {
  const object = owner.kind === "choice" ? present(context, owner) : owner;
  return keysOf(context, object).map((name) => [name, readMember(context, object, constant(name))]);
}

/** The value without the options that have no members. */
export function present(context: Context, value: Value): Value {
  const isThere = narrow(context, value, (option) => !isNullish(option), "it uses a member of something missing");
  const isObject = ({ kind }: Value) => kind !== "scalar" && kind !== "text";
  return leavesOf(isThere).some(isObject)
    ? narrow(context, isThere, isObject, "it uses a member of a number")
    : isThere;
}

function findMember(context: Context, object: Value, key: Value): Reference {
  if (object.kind === "queue" && key.kind === "constant" && key.value === "length")
    return referenceAmong(context, [readOnly(lengthOfQueue(context, object))]);
  if (object.kind === "queue") return queueItem(context, object, key);
  if (object.kind !== "choice" && isPrimitive(key))
    return referenceAmong(context, [cellAt(context, object, key.value)]);

  const { code } = context;
  const owners = optionsOf(context, object);
  const keys = leavesOf(key).some((leaf) => leaf.kind === "scalar")
    ? positionsIn(context, object, key)
    : optionsOf(context, key.kind === "choice" ? present(context, key) : key);
  if (owners.options.length * keys.options.length > MOST_ITEMS) context.refuse("it picks among too many values");
  const cellOf = (owner: Value, name: Value) =>
    isPrimitive(name) ? cellAt(context, owner, name.value) : context.refuse("a key is neither a number nor a text");
  const cells = owners.options.flatMap((owner) => keys.options.map((name) => cellOf(owner, name)));
  const first = code.compute("multiplyInts", owners.index, keys.options.length);
  return referenceAmong(context, cells, first === 0 ? keys.index : code.compute("addInts", first, keys.index));
}

function positionsIn(context: Context, array: Value, key: Value): { index: Operand; options: readonly Value[] } {
  const length = lengthOf(context, array);
  if (length === 0) context.code.fail(context.refusal("an index lies outside its array"));
  if (length > MOST_ITEMS) context.refuse("it indexes an array that is too long");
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
  if (object.kind === "generator") return outerMember(context, generatorPrototype, name);
  if (object.kind === "closure" && ["call", "apply", "bind"].includes(name))
    return outerMember(context, Function.prototype, name);
  if (object.kind === "scalar" && object.type === "number") return outerMember(context, Number.prototype, name);
  if (object.kind === "list") {
    if (name === "length") return readOnly(constant(object.items.length));
    if (typeof key === "number") return object.items[key] ?? readOnly(beyond);
  }
  return context.refuse(`it uses the member ${name}`);
}

/** A getter may answer differently each time, unless it is how a module exports or a collection tells its size. */
function outerMember(context: Context, holder: object, name: string): Cell {
  const descriptor = descriptorOf(holder, name);
  if (descriptor?.get !== undefined) {
    const isModule = Reflect.get(holder, Symbol.toStringTag) === "Module" || Object.hasOwn(holder, "__esModule");
    const isSize = ArrayBuffer.isView(holder) || (name === "size" && (holder instanceof Map || holder instanceof Set));
    if (!isModule && !isSize) context.refuse(`${name} is a getter`);
  }
  return readOnly(constant(Reflect.get(holder, name)));
}

export function descriptorOf(holder: object | null, name: string): PropertyDescriptor | undefined {
  if (holder === null) return undefined;
  return Object.getOwnPropertyDescriptor(holder, name) ?? descriptorOf(Object.getPrototypeOf(holder), name);
}
