import { newCell, readCell, writeCell } from "./cell.ts";
import { narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { join } from "./join.ts";
import { addItem, newList, takeItem } from "./lists.ts";
import { forEachItem } from "./loops.ts";
import { isArray, itemsOf, lengthOf, MOST_ITEMS, memberToWrite, readLength, readMember } from "./members.ts";
import { applyBinary, applyUnary, toTest } from "./operators.ts";
import { constant, hole, isNumber, isPrimitive, nothing, outerArrayOf, type Value } from "./value.ts";

type Method = (context: Context, array: Value, args: readonly Value[]) => Value;

/** Ends with `found` at the first item that passes a test, or else with `otherwise`. */
function search(
  context: Context,
  array: Value,
  passes: (item: Value, position: Value) => Value,
  found: (position: Value) => Value,
  otherwise: Value,
): Value {
  const { code } = context;
  return join(context, (arrive) =>
    code.block((end) => {
      forEachItem(context, array, (item, position) =>
        code.branch(toTest(context, passes(item, position)), () => {
          arrive(found(position));
          code.exit(end);
        }),
      );
      arrive(otherwise);
    }),
  );
}

/** The first argument as a function of an item and its position. */
function callbackOf(
  context: Context,
  array: Value,
  [callback = nothing, receiver = nothing]: readonly Value[],
): (item: Value, position: Value) => Value {
  return (item: Value, position: Value) =>
    context.inline(callback, receiver, [withoutHoles(context, item), position, array]);
}

function withoutHoles(context: Context, item: Value): Value {
  return narrow(context, item, (option) => option !== hole, "an array has holes");
}

function fixedNumbers(context: Context, values: readonly Value[]): number[] {
  return values.map((value) =>
    isPrimitive(value) ? (value.value as number) : context.refuse("a position is not fixed"),
  );
}

/** An array that `map` and `slice` may copy, and whether it is a Float64Array. */
function isTyped(context: Context, array: Value): boolean {
  if (array.kind === "list" || array.kind === "queue") return array.kind === "list" && array.typed;
  const outer = outerArrayOf(array);
  if (!Array.isArray(outer) && !(outer instanceof Float64Array)) context.refuse("it copies an array that rounds");
  return !Array.isArray(outer);
}

function listOf(context: Context, values: readonly Value[], typed: boolean): Value {
  const converted = (value: Value) => narrow(context, value, isNumber, "a typed array converts an item");
  return newList(context, typed ? values.map(converted) : values, typed);
}

const methods: Readonly<Record<string, Method>> = {
  forEach(context, array, args) {
    forEachItem(context, array, callbackOf(context, array, args));
    return nothing;
  },
  map(context, array, args) {
    const convert = callbackOf(context, array, args);
    const convertAt = (position: Value) => convert(readMember(context, array, position), position);
    return listOf(context, positionsUpTo(context, lengthOf(context, array)).map(convertAt), isTyped(context, array));
  },
  reduce(context, array, [callback = nothing, start]) {
    const items = start === undefined ? itemsOf(context, array) : [];
    const fold = (total: Value, item: Value, position: Value) =>
      context.inline(callback, nothing, [withoutHoles(context, total), withoutHoles(context, item), position, array]);
    if (start === undefined) {
      if (items.length === 0) context.refuse("it reduces an empty array");
      return items.reduce((total, _, i) => fold(total, readMember(context, array, constant(i)), constant(i)));
    }
    const total = newCell(context, context.node, "the total", start);
    forEachItem(context, array, (item, position) =>
      writeCell(context, total, fold(readCell(context, total), item, position)),
    );
    return readCell(context, total);
  },
  some: (context, array, args) =>
    search(context, array, callbackOf(context, array, args), () => constant(true), constant(false)),
  every(context, array, args) {
    const passes = callbackOf(context, array, args);
    const fails = (item: Value, position: Value) => applyUnary(context, "!", passes(item, position));
    return search(context, array, fails, () => constant(false), constant(true));
  },
  includes(context, array, [wanted = nothing, ...more]) {
    // Unlike ===, it finds NaN.
    if (more.length > 0 || !isPrimitive(wanted) || Number.isNaN(wanted.value))
      context.refuse("includes looks for what is not fixed");
    return search(
      context,
      array,
      (item) => applyBinary(context, "===", item, wanted),
      () => constant(true),
      constant(false),
    );
  },
  findIndex: (context, array, args) =>
    search(context, array, callbackOf(context, array, args), (position) => position, constant(-1)),
  indexOf(context, array, [wanted = nothing, ...more]) {
    if (more.length > 0) context.refuse("indexOf has a second argument");
    const matches = (item: Value) => applyBinary(context, "===", withoutHoles(context, item), wanted);
    return search(context, array, matches, (position) => position, constant(-1));
  },
  fill(context, array, [value = nothing, ...range]) {
    const positions = positionsUpTo(context, lengthOf(context, array)).slice(...fixedNumbers(context, range));
    for (const position of positions) memberToWrite(context, array, position).write(value);
    return array;
  },
  slice: (context, array, range) =>
    newList(context, itemsOf(context, array).slice(...fixedNumbers(context, range)), isTyped(context, array)),
  at(context, array, positions) {
    const [position = 0] = fixedNumbers(context, positions);
    if (!Number.isInteger(position)) context.refuse("a position is not whole");
    const from = position < 0 ? readLength(context, array) : constant(0);
    return readMember(context, array, applyBinary(context, "+", from, constant(position)));
  },
  push: (context, array, values) =>
    values.reduce((_, value) => addItem(context, array, "back", value), readLength(context, array)),
  unshift: (context, array, values) =>
    values.reduceRight((_, value) => addItem(context, array, "front", value), readLength(context, array)),
  pop: (context, array) => takeItem(context, array, "back"),
  shift: (context, array) => takeItem(context, array, "front"),
};

export function callArrayMethod(context: Context, array: Value, name: string, args: readonly Value[]): Value {
  return Object.hasOwn(methods, name)
    ? methods[name]!(context, array, args)
    : context.refuse(`it calls ${name} on an array`);
}

function positionsUpTo(context: Context, length: unknown): Value[] {
  if (typeof length !== "number" || !Number.isInteger(length) || length < 0 || length > MOST_ITEMS) {
    context.refuse("an array's length is not a small fixed number");
  }
  return Array.from({ length }, (_, position) => constant(position));
}

function blanks(context: Context, length: Value, blank: Value): Value[] {
  return positionsUpTo(context, length.kind === "constant" ? length.value : undefined).map(() => blank);
}

/** `Array(…)` and `new Array(…)`. */
export function constructArray(context: Context, args: readonly Value[]): Value {
  return newList(context, args.length === 1 ? blanks(context, args[0]!, hole) : args);
}

/** `new Float64Array(…)`. */
export function constructTypedArray(context: Context, [source = constant(0)]: readonly Value[]): Value {
  return listOf(context, isArray(source) ? itemsOf(context, source) : blanks(context, source, constant(0)), true);
}

/** `Array.from(…)`, of an array or of `{ length }`. */
export function arrayFrom(context: Context, [source = nothing, convert, receiver = nothing]: readonly Value[]): Value {
  if (!isArray(source) && source.kind !== "record") context.refuse("Array.from is given neither an array nor a length");
  const length = readMember(context, source, constant("length"));
  const values = blanks(context, length, nothing).map((_, i) => {
    const item = readMember(context, source, constant(i));
    if (convert !== undefined) return context.inline(convert, receiver, [item, constant(i)]);
    return item === hole ? nothing : item;
  });
  return newList(context, values);
}
