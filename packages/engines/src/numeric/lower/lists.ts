import { type Operand, operation, type Variable } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import { newCell, placesIn, type Reference, readCell } from "./cell.ts";
import { choose, narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { variableFor } from "./forms.ts";
import { allocate, outlineOf, toAddress } from "./objects.ts";
import { admit, load, type Places, store } from "./storage.ts";
import { beyond, constant, isNumber, type List, nothing, operandOf, type Queue, scalar, type Value } from "./value.ts";

/** The items that an array has room for at first, a power of two. Room costs clearing, and growth costs a copy. */
const FIRST_ROOM = { ofSingleton: 16, ofOther: 4 };

export type End = "front" | "back";
type Word = keyof Queue["words"];

/** A new array. It is a queue if an earlier attempt has seen its length change on a condition or in a loop. */
export function newList(context: Context, values: readonly Value[], typed = false): List | Queue {
  const items = values.map((value) => newCell(context, context.origin, "[]", value));
  return closeList(context, context.born({ kind: "list", items, typed, isFrozen: false }));
}

export function closeList(context: Context, list: List): List | Queue {
  return context.settle(list.birth!.origin.facts.has("resizes") ? makeQueue(context, list) : list);
}

/** Turns an array into a queue. Away from its birth that is too late, so the next attempt does it there. */
export function makeQueue(context: Context, list: List): Queue {
  const { code, times } = context;
  const { origin, region, singleton } = list.birth!;
  if (list.isViewed) context.refuse("a typed array that has a subarray must be kept in memory");
  if (region !== code.region) times.learn(origin, "resizes");
  const values = list.items.map((cell) => readCell(context, cell));
  const shape = context.shapeFor(origin, outlineOf(context, list));
  const { items } = shape;
  times.learnLength(shape, values.length);
  const [block, mask, head, length] = (["address", "number", "number", "number"] as const).map(variableFor);
  const words = { block: block!, mask: mask!, head: head!, length: length! };
  if (code.round === undefined) for (const word of Object.values(words)) context.shared.add(word);
  const queue: Queue = Object.assign(list as Omit<List, "kind" | "items">, { kind: "queue" as const, shape, words });

  const room = Math.max(singleton ? FIRST_ROOM.ofSingleton : FIRST_ROOM.ofOther, roomFor(values.length));
  const address = allocate(context, items.struct, room);
  for (const [word, value] of Object.entries({ block: address, mask: room - 1, head: 0, length: values.length }))
    setWord(context, queue, word as Word, value);
  for (const [position, value] of values.entries())
    store(context, items.form, placesAmong(context, queue, address, position), withinArray(context, value), "fresh");
  return queue;
}

function roomFor(length: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(length, 1)));
}

/** `push` and `unshift`. Gives the new length. */
export function addItem(context: Context, value: Value, end: End, given: Value): Value {
  const { code } = context;
  const array = resizable(context, value);
  const item = array.typed ? narrow(context, given, isNumber, "a typed array converts an item") : given;
  if (array.kind === "list") {
    const cell = newCell(context, array.birth!.origin, "[]", item);
    return constant(array.items[end === "back" ? "push" : "unshift"](cell));
  }
  const added = withinArray(context, item);
  admit(context, array.shape.root.items.form, added);
  const length = wordOf(context, array, "length");
  code.branch(code.compute("lessInts", wordOf(context, array, "mask"), length), () => grow(context, array, length));
  if (end === "front") moveHead(context, array, -1);
  store(context, array.shape.root.items.form, placesAt(context, array, end === "back" ? length : 0), added);
  const longer = code.compute("addInts", length, 1);
  setWord(context, array, "length", longer);
  return scalar(code.compute("toFloat", longer));
}

/** `pop` and `shift`. */
export function takeItem(context: Context, value: Value, end: End): Value {
  const { code } = context;
  const array = resizable(context, value);
  if (array.kind === "list") {
    const cell = array.items[end === "back" ? "pop" : "shift"]();
    return cell === undefined ? nothing : readCell(context, cell);
  }
  const length = wordOf(context, array, "length");
  const hasItem = code.compute("lessInts", 0, length);
  const left = code.compute("subtractInts", length, hasItem);
  const places = placesAt(context, array, end === "back" ? left : 0);
  const item = choose(context, hasItem, [beyond, load(context, array.shape.root.items.form, places)]);
  // What is left behind would keep its object alive.
  if (array.shape.root.items.form.parts.includes("address")) code.emit(assign(places("address"), 0));
  if (end === "front") moveHead(context, array, hasItem);
  setWord(context, array, "length", left);
  return item;
}

export function lengthOfQueue(context: Context, queue: Queue): Value {
  return scalar(context.code.compute("toFloat", wordOf(context, queue, "length")));
}

/** An item of a queue. One may be added by writing just beyond the last. */
export function queueItem(context: Context, queue: Queue, key: Value): Reference {
  const { code } = context;
  const { form } = queue.shape.root.items;
  context.itemUses++;
  return {
    read() {
      const { index, isWithin } = positionOf(context, key, wordOf(context, queue, "length"));
      if (isWithin === 0) return beyond;
      return choose(context, isWithin, [beyond, load(context, form, placesAt(context, queue, index))]);
    },
    write(value) {
      const item = withinArray(context, value);
      admit(context, form, item);
      code.effects++;
      const length = wordOf(context, queue, "length");
      const { index, isWithin } = positionOf(context, key, length);
      const append = () => {
        const isNext = code.compute("equal", operandOf(asIndex(context, key)), code.compute("toFloat", length));
        code.require(isNext, context.refusal("it writes beyond an array"));
        addItem(context, queue, "back", item);
      };
      const replace = () => store(context, form, placesAt(context, queue, index), item);
      const isEmptyOrVaries = typeof length !== "number" || length === 0 || isWithin === 0;
      if (isEmptyOrVaries && !queue.typed && !queue.shape.root.isPushed) return code.branch(isWithin, replace, append);
      code.require(isWithin, context.refusal("it writes beyond an array"));
      replace();
    },
  };
}

/** A key as an int, and whether it is a position in an array of this length, an int. */
export function positionOf(context: Context, key: Value, length: Operand): { index: Operand; isWithin: Operand } {
  const { code } = context;
  const position = operandOf(asIndex(context, key));
  const exact = code.argumentOf(position, "toFloat");
  const index = exact ?? code.evaluate(operation("toInt", position), context.site("rounding"));
  const isWhole = exact === undefined ? code.compute("equal", code.compute("toFloat", index), position) : 1;
  return { index, isWithin: code.compute("and", isWhole, code.compute("isBelow", index, length)) };
}

function asIndex(context: Context, key: Value): Value {
  return narrow(context, key, isNumber, "an index is not a number");
}

/** Any item that is read might have been missing. Moving one to an array should not teach that to hold `undefined`. */
function withinArray(context: Context, value: Value): Value {
  return narrow(context, value, (option) => option !== beyond, "it stores an item that is missing");
}

function resizable(context: Context, array: Value): List | Queue {
  if ((array.kind !== "list" && array.kind !== "queue") || array.isFrozen || (array.typed && !context.isInPrelude))
    context.refuse("this array's length cannot change");
  context.itemUses++;
  if (array.kind === "list" && array.birth!.region === context.code.region) return array;
  context.code.effects++;
  const queue = array.kind === "list" ? makeQueue(context, array) : array;
  context.times.learnLength(queue.shape.root, NaN);
  return queue;
}

function wordOf(context: Context, { words, shape }: Queue, word: Word): Operand {
  const { length = NaN } = shape.root;
  if (word === "head" && !shape.root.isRing) return 0;
  if (word !== "block" && !Number.isNaN(length)) return { length, head: 0, mask: roomFor(length) - 1 }[word];
  const stored = context.code.snapshot(words[word]);
  return word === "block" ? toAddress(context, stored) : context.code.compute("toInt", stored);
}

function setWord({ code }: Context, { words }: Queue, word: Word, value: Operand): void {
  code.emit(assign(words[word], code.compute("toFloat", value)));
}

/** The items lie in a ring, so that taking the first moves none of the others. */
function inRing(context: Context, queue: Queue, index: Operand): Operand {
  const position = context.code.compute("addInts", index, wordOf(context, queue, "head"));
  // Every block has a first item.
  if (position === 0) return 0;
  return context.code.compute("bitAnd", position, wordOf(context, queue, "mask"));
}

function moveHead(context: Context, queue: Queue, by: Operand): void {
  if (!queue.shape.root.isRing) context.times.count++;
  queue.shape.root.isRing = true;
  setWord(context, queue, "head", inRing(context, queue, by));
}

function placesAt(context: Context, queue: Queue, index: Operand): Places {
  return placesAmong(context, queue, wordOf(context, queue, "block"), inRing(context, queue, index));
}

function placesAmong({ code }: Context, { shape }: Queue, block: Operand, position: Operand): Places {
  const field = shape.root.items;
  const address = code.snapshot(
    operation("addInts", block, position === 0 ? 0 : code.snapshot(operation("multiplyInts", position, field.struct))),
  );
  // Storing an item may allocate, but never collects, so this need not keep the block alive.
  return placesIn({ field, address });
}

/** Copies the items of a full array to a block of twice the size. */
function grow(context: Context, queue: Queue, length: Operand): void {
  const { code } = context;
  const room = code.compute("addInts", length, length);
  const block = allocate(context, queue.shape.root.items.struct, room);
  const counter: Variable = code.snapshot(operation("toInt", 0));
  code.loop((end) => {
    const position = code.snapshot(counter);
    code.branch(code.compute("equalInts", position, length), () => code.exit(end));
    const [from, to] = [placesAt(context, queue, position), placesAmong(context, queue, block, position)];
    for (const part of queue.shape.root.items.form.parts) code.emit(assign(to(part), code.snapshot(from(part))));
    code.emit(assign(counter, code.compute("addInts", position, 1)));
  });
  setWord(context, queue, "block", block);
  setWord(context, queue, "mask", code.compute("addInts", room, -1));
  setWord(context, queue, "head", 0);
}
