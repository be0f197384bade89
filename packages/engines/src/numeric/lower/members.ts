import { element, type Operand, operation } from "../ir/expression.ts";
import { mapOptions, newCell, newItem, type Reference, read, readCell, referenceTo } from "./cell.ts";
import type { Context } from "./context.ts";
import {
  type Cell,
  constant,
  isPrimitive,
  type List,
  nothing,
  operandOf,
  outerArrayOf,
  type RecordValue,
  readOnly,
  scalar,
  type Value,
} from "./value.ts";

/** The most cells that an array may have, or that one reference may choose among. */
export const mostItems = 20_000;

export function readMember(context: Context, object: Value, key: Value): Value {
  const data = key.kind === "scalar" ? outerArrayOf(object) : undefined;
  const table = data && data.length > 1 ? context.tableOfData(data) : undefined;
  if (table === undefined) return read(context, findMember(context, object, key));
  return scalar(context.code.snapshot(element(table, toIndex(context, key, table.members.length))));
}

/** The member that is about to be assigned. It is added if it is missing and the object may still grow. */
export function memberToWrite(context: Context, object: Value, key: Value): Reference {
  const mayGrow = (object.kind === "record" || object.kind === "list") && object.region === context.code.region;
  if (mayGrow && isPrimitive(key)) addMember(context, object, key.value);
  return findMember(context, object, key);
}

/** The present items of an array. */
export function itemsOf(context: Context, array: Value): Value[] {
  const length = lengthOf(context, array);
  if (length > mostItems) context.refuse("an array is too long");
  return Array.from({ length }, (_, position) => readMember(context, array, constant(position)));
}

export function isArray(value: Value): boolean {
  return value.kind === "choice"
    ? value.options.every(isArray)
    : value.kind === "list" || outerArrayOf(value) !== undefined;
}

export function lengthOf(context: Context, array: Value): number {
  const length = isArray(array)
    ? readMember(context, array, constant("length"))
    : context.refuse("an array is expected");
  return length.kind === "constant" ? (length.value as number) : context.refuse("an array's length is not fixed");
}

/** The own fields of a record, for a spread. */
export function entriesOf(context: Context, object: Value): [string, Value][] {
  if (object.kind === "record") return [...object.fields].map(([name, cell]) => [name, readCell(context, cell)]);
  if (object.kind !== "constant") context.refuse("it spreads something other than a record");
  return Object.keys(object.value ?? {}).map((name) => [name, readMember(context, object, constant(name))]);
}

function addMember(context: Context, object: RecordValue | List, key: unknown): void {
  if (object.kind === "list") {
    if (key === object.items.length && !object.typed) object.items.push(newItem(context, object.origin, nothing));
  } else if (!object.fields.has(String(key)) && key !== "__proto__") {
    object.fields.set(String(key), newCell(context, object.origin, String(key), nothing));
  }
}

function findMember(context: Context, object: Value, key: Value): Reference {
  if (object.kind !== "choice" && isPrimitive(key)) {
    return { ...referenceTo(cellAt(context, object, key.value)), typed: object.kind === "list" && object.typed };
  }
  const { code } = context;
  const owners = optionsOf(context, object);
  const keys = key.kind === "scalar" ? positionsIn(context, object, key) : optionsOf(context, key);
  if (owners.options.length * keys.options.length > mostItems) context.refuse("it picks among too many values");
  const cellOf = (owner: Value, name: Value) =>
    isPrimitive(name) ? cellAt(context, owner, name.value) : context.refuse("a key is neither a number nor a text");
  const cells = owners.options.flatMap((owner) => keys.options.map((name) => cellOf(owner, name)));
  const index =
    owners.options.length === 1
      ? keys.index
      : code.compute("addInts", code.compute("multiplyInts", owners.index, keys.options.length), keys.index);
  const typed = owners.options.some((owner) => owner.kind === "list" && owner.typed);
  return { cells, index: cells.length === 1 ? 0 : index, typed };
}

interface Options {
  readonly index: Operand;
  readonly options: readonly Value[];
}

/** A value as one choice, however its choices are nested. */
function optionsOf(context: Context, value: Value): Options {
  if (value.kind !== "choice") return { index: 0, options: [value] };
  if (value.options.every((option) => option.kind !== "choice")) return value;
  const options: Value[] = [];
  const position = mapOptions(context, value, (option) => constant(options.push(option) - 1));
  return { index: context.code.compute("toInt", operandOf(position)), options };
}

function positionsIn(context: Context, array: Value, key: Value): Options {
  const length = lengthOf(context, array);
  if (length === 0 || length > mostItems) context.refuse("it indexes an array that is empty or too long");
  return { index: toIndex(context, key, length), options: Array.from({ length }, (_, position) => constant(position)) };
}

/** A position as an int. Beyond an array JavaScript has `undefined`, which is no number, so the run is given up. */
function toIndex(context: Context, key: Value, length: number): Operand {
  const { code } = context;
  if (key.kind !== "scalar" || key.type !== "number") context.refuse("an index is not a number");
  const index = code.evaluate(operation("toInt", key.variable), context.site("rounding"));
  const isWhole = code.compute("equal", code.compute("toFloat", index), key.variable);
  const isWithin = code.compute("and", code.compute("lessInts", -1, index), code.compute("lessInts", index, length));
  code.require(code.compute("and", isWhole, isWithin), context.refusal("an index lies outside its array"));
  return index;
}

function cellAt(context: Context, object: Value, key: unknown): Cell {
  if (typeof key === "symbol") context.refuse("a key is a symbol");
  const name = String(key);
  if (typeof key === "number") context.itemUses++;
  if (object.kind === "constant") return readOnly(constant(outerMember(context, object.value, name)));
  if (object.kind === "record") {
    const field = object.fields.get(name);
    if (field !== undefined || !(name in Object.prototype)) return field ?? readOnly(nothing);
  } else if (object.kind === "list") {
    if (name === "length") return readOnly(constant(object.items.length));
    if (typeof key === "number") return object.items[key] ?? readOnly(nothing);
  }
  return context.refuse(`it uses the member ${name}`);
}

/** A getter may answer differently each time, unless it is how a module exports or a typed array tells its length. */
function outerMember(context: Context, object: unknown, name: string): unknown {
  if (object === undefined || object === null) context.refuse(`it may read ${name} of ${object}`);
  const holder = Object(object);
  const isSteady = holder[Symbol.toStringTag] === "Module" || holder.__esModule === true || ArrayBuffer.isView(holder);
  for (let owner = holder; owner !== null && !isSteady; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    if (descriptor?.get !== undefined) context.refuse(`${name} is a getter`);
    if (descriptor !== undefined) break;
  }
  return holder[name];
}
