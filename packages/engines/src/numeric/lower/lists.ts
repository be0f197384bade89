import { element, type Operand, operation, Table, Variable } from "../ir/expression.ts";
import { startAgain } from "./binding-times.ts";
import { newCell, type Reference, readCell, writeCell } from "./cell.ts";
import { choose, leavesOf, narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { load, type Places, sizeOf, store } from "./storage.ts";
import {
  type Cell,
  constant,
  isNumber,
  isUndefined,
  type List,
  nothing,
  operandOf,
  type Queue,
  scalar,
  type Value,
} from "./value.ts";

/** The most items in an array whose length changes as the model runs. A power of two. */
const CAPACITY = 512;

export type End = "front" | "back";

/** A new array. It is a queue if an earlier attempt has seen its length change on a condition or in a loop. */
export function newList(context: Context, values: readonly Value[], typed = false): List | Queue {
  const { node: origin, code, lessons } = context;
  if (!lessons.varies(origin, "length") || typed) {
    return {
      kind: "list",
      origin,
      region: code.region,
      typed,
      items: values.map((value) => newItem(context, origin, value)),
    };
  }
  const [length, head] = ["length", "head"].map((name) => newCell(context, origin, name, constant(0))) as [Cell, Cell];
  const queue: Queue = { kind: "queue", origin, length, head, tables: new Map() };
  for (const value of values) addItem(context, queue, "back", value);
  return queue;
}

function newItem(context: Context, origin: List["origin"], value: Value): Cell {
  return newCell(context, origin, "[]", value);
}

/** `push` and `unshift`. Gives the new length. */
export function addItem(context: Context, array: Value, end: End, value: Value): Value {
  const { code } = context;
  context.itemUses++;
  if (array.kind !== "queue") {
    const { items, origin } = resizable(context, array);
    return constant(items[end === "back" ? "push" : "unshift"](newItem(context, origin, value)));
  }
  const length = numberIn(context, array.length);
  code.require(code.compute("less", length, CAPACITY), context.refusal(`an array grows beyond ${CAPACITY} items`));
  if (end === "front") moveHead(context, array, -1);
  storeItem(context, array, end === "back" ? code.compute("toInt", length) : 0, value);
  writeCell(context, array.length, scalar(code.compute("add", length, 1)));
  return readCell(context, array.length);
}

/** `pop` and `shift`. */
export function takeItem(context: Context, array: Value, end: End): Value {
  const { code } = context;
  context.itemUses++;
  if (array.kind !== "queue") {
    const cell = resizable(context, array).items[end === "back" ? "pop" : "shift"]();
    return cell === undefined ? nothing : readCell(context, cell);
  }
  const length = numberIn(context, array.length);
  const hasItem = code.compute("less", 0, length);
  const taken = code.compute("toFloat", hasItem);
  const left = code.compute("subtract", length, taken);
  const item = loadItem(context, array, end === "back" ? code.compute("toInt", left) : 0, hasItem);
  if (end === "front") moveHead(context, array, taken);
  writeCell(context, array.length, scalar(left));
  return item;
}

/** An item of a queue, or its length. */
export function queueMember(context: Context, queue: Queue, key: Value): Reference {
  const { code } = context;
  if (key.kind === "constant" && key.value === "length") {
    const clear = (value: Value) =>
      value.kind === "constant" && value.value === 0 ? value : context.refuse("it sets a length");
    return {
      read: () => readCell(context, queue.length),
      write: (value) => writeCell(context, queue.length, clear(value)),
    };
  }
  const { index, isWithin } = positionOf(context, key, code.compute("toInt", numberIn(context, queue.length)));
  return {
    read: () => loadItem(context, queue, index, isWithin),
    write(value) {
      const length = code.compute("toInt", numberIn(context, queue.length));
      code.require(
        code.compute("and", isWithin, code.compute("lessInts", index, length)),
        context.refusal("it writes beyond an array"),
      );
      storeItem(context, queue, index, value);
    },
  };
}

/** A key as an int, and whether it is a position in an array of this length, an int. */
export function positionOf(context: Context, key: Value, length: Operand): { index: Operand; isWithin: Operand } {
  const { code } = context;
  const position = operandOf(narrow(context, key, isNumber, "an index is not a number"));
  const exact = code.argumentOf(position, "toFloat");
  const index = exact ?? code.evaluate(operation("toInt", position), context.site("rounding"));
  const isWhole = exact === undefined ? code.compute("equal", code.compute("toFloat", index), position) : 1;
  return { index, isWithin: code.compute("and", isWhole, code.compute("isBelow", index, length)) };
}

/** Has the next attempt make a queue in place of this array. */
export function makeQueue(context: Context, array: Value): never {
  if (array.kind !== "list" || array.typed || array.region === undefined)
    context.refuse("this array's length cannot change");
  context.lessons.formOf(array.origin, "length");
  throw startAgain;
}

function resizable(context: Context, array: Value): List {
  return array.kind === "list" && !array.typed && array.region === context.code.region
    ? array
    : makeQueue(context, array);
}

function numberIn(context: Context, cell: Cell): Operand {
  return operandOf(readCell(context, cell));
}

/** The items lie in a ring, so that taking the first moves none of the others. */
function wrapped(context: Context, position: Operand): Operand {
  return context.code.compute("bitAnd", position, CAPACITY - 1);
}

function moveHead(context: Context, { head }: Queue, by: Operand): void {
  const { code } = context;
  const moved = code.compute("toInt", code.compute("add", numberIn(context, head), by));
  writeCell(context, head, scalar(code.compute("toFloat", wrapped(context, moved))));
}

function placesAt(context: Context, { head, tables }: Queue, index: Operand): Places {
  const { code } = context;
  const position = wrapped(context, code.compute("addInts", index, code.compute("toInt", numberIn(context, head))));
  return (path) => {
    if (!tables.has(path)) tables.set(path, new Table(Array.from({ length: CAPACITY }, () => new Variable())));
    return element(tables.get(path)!, position);
  };
}

function loadItem(context: Context, queue: Queue, index: Operand, isWithin: Operand): Value {
  const form = context.lessons.formOf(queue.origin, "[]");
  if (isWithin === 0 || sizeOf(form) === 0) return nothing;
  return choose(context, isWithin, [nothing, load(context, form, placesAt(context, queue, index))]);
}

function storeItem(context: Context, queue: Queue, index: Operand, value: Value): void {
  // Any item that is read might have been missing. Moving one within the array should not teach it to hold that.
  const mayBeMissing = value.kind === "choice" && leavesOf(value).some(isUndefined);
  const item = mayBeMissing
    ? narrow(context, value, (option) => !isUndefined(option), "it stores a missing item")
    : value;
  const statements = store(context, context.lessons.formOf(queue.origin, "[]"), placesAt(context, queue, index), item);
  for (const statement of statements) context.code.emit(statement);
}
