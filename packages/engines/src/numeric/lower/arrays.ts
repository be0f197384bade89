import { convertAll, repeat, tabulate } from "../prelude/functions.ts";
import { arrayMethods } from "../prelude/index.ts";
import { leavesOf, narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { collect } from "./iteration.ts";
import { join } from "./join.ts";
import { addItem, newList, takeItem } from "./lists.ts";
import { forEachItem } from "./loops.ts";
import { isFixedArray, itemsOf, lengthOf, MOST_ITEMS, memberToWrite, readLength, readMember } from "./members.ts";
import { applyBinary, applyUnary, toTest } from "./operators.ts";
import { constant, hole, isNumber, isPrimitive, isUndefined, nothing, outerArrayOf, type Value } from "./value.ts";

/** Gives nothing where the prelude must do the work. */
type Method = (context: Context, array: Value, args: readonly Value[]) => Value | undefined;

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
    context.call(callback, receiver, [narrow(context, item, (x) => x !== hole, "an array has holes"), position, array]);
}

/** A method for an array whose items can be written out, and for positions that are known. */
function ifFixed(
  method: (context: Context, array: Value, args: readonly Value[], positions: number[]) => Value,
  skipped = 0,
): Method {
  return (context, array, args) => {
    const positions = args.slice(skipped);
    if (!isFixedArray(context, array) || !positions.every(isPrimitive)) return undefined;
    return method(
      context,
      array,
      args,
      positions.map(({ value }) => value as number),
    );
  };
}

/** Whether an array that is to be copied is a Float64Array. */
export function isTyped(context: Context, array: Value): boolean {
  if (array.kind === "list" || array.kind === "queue") return array.typed;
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
  map: ifFixed((context, array, args) => {
    const convert = callbackOf(context, array, args);
    const convertAt = (position: Value) => convert(readMember(context, array, position), position);
    return listOf(context, positionsUpTo(lengthOf(context, array)).map(convertAt), isTyped(context, array));
  }, 2),
  some: (context, array, args) =>
    search(context, array, callbackOf(context, array, args), () => constant(true), constant(false)),
  every(context, array, args) {
    const passes = callbackOf(context, array, args);
    const fails = (item: Value, position: Value) => applyUnary(context, "!", passes(item, position));
    return search(context, array, fails, () => constant(false), constant(true));
  },
  findIndex: (context, array, args) =>
    search(context, array, callbackOf(context, array, args), (position) => position, constant(-1)),
  fill: ifFixed((context, array, [value = nothing], range) => {
    for (const position of positionsUpTo(lengthOf(context, array)).slice(...range))
      memberToWrite(context, array, position).write(value);
    return array;
  }, 1),
  slice: ifFixed((context, array, _, range) =>
    newList(context, itemsOf(context, array).slice(...range), isTyped(context, array)),
  ),
  subarray: ifFixed((context: Context, array, _, range) => {
    if (array.kind !== "list" || !array.typed) context.refuse("it takes a subarray of an array that is stored");
    array.isViewed = true;
    return context.born({ ...array, items: array.items.slice(...range) });
  }),
  at(context, array, [position = constant(0)]) {
    if (!isPrimitive(position) || !Number.isInteger(position.value)) return undefined;
    const from = (position.value as number) < 0 ? readLength(context, array) : constant(0);
    return readMember(context, array, applyBinary(context, "+", from, position));
  },
  push(context, array, values) {
    const length = values.reduce((_, value) => addItem(context, array, "back", value), readLength(context, array));
    if (array.kind === "queue") array.shape.root.isPushed = true;
    return length;
  },
  unshift: (context, array, values) =>
    values.reduceRight((_, value) => addItem(context, array, "front", value), readLength(context, array)),
  pop: (context, array) => takeItem(context, array, "back"),
  shift: (context, array) => takeItem(context, array, "front"),
};

export function callArrayMethod(context: Context, array: Value, name: string, args: readonly Value[]): Value {
  const result = Object.hasOwn(methods, name) ? methods[name]!(context, array, args) : undefined;
  if (result !== undefined) return result;
  if (/sort/i.test(name) && leavesOf(args[0] ?? nothing).some(isUndefined) && !isTyped(context, array))
    context.refuse("it sorts as texts");
  return context.callPrelude(arrayMethods.get(name) ?? context.refuse(`it calls ${name} on an array`), array, ...args);
}

function positionsUpTo(length: number): Value[] {
  return Array.from({ length }, (_, position) => constant(position));
}

/** The positions of a new array, if it is short and its length is known. */
function fixedPositions(context: Context, length: Value): Value[] | undefined {
  // An array of fixed length is the faster by far, so it pays to compile anew for each value of an integer.
  if (length.kind === "scalar" && length.variable.invariant && context.maySettle)
    context.refuse("an array's length is a parameter");
  const count = length.kind === "constant" ? (length.value as number) : NaN;
  return Number.isInteger(count) && count >= 0 && count <= MOST_ITEMS ? positionsUpTo(count) : undefined;
}

function blanks(context: Context, length: Value, blank: Value, typed: boolean): Value {
  const count = narrow(context, length, isNumber, "an array's length is not a number");
  const items = fixedPositions(context, count)?.map(() => blank);
  return items
    ? newList(context, items, typed)
    : context.callPrelude(repeat, newList(context, [], typed), count, blank);
}

/** `Array(…)` and `new Array(…)`. */
export function constructArray(context: Context, args: readonly Value[]): Value {
  return args.length === 1 ? blanks(context, args[0]!, hole, false) : newList(context, args);
}

/** `new Float64Array(…)`. */
export function constructTypedArray(context: Context, [source = constant(0)]: readonly Value[]): Value {
  if (leavesOf(source).some(isNumber)) return blanks(context, source, constant(0), true);
  if (isFixedArray(context, source)) return listOf(context, itemsOf(context, source), true);
  return context.asPrelude(() => collect(context, source, newList(context, [], true)));
}

/** `Array.from(…)`, of anything iterable or of `{ length }`. */
export function arrayFrom(
  context: Context,
  [source = nothing, convert = nothing, self = nothing]: readonly Value[],
): Value {
  const isLength = source.kind === "record" && !source.prototype && [...source.fields].length === 1;
  if (!isLength && !isFixedArray(context, source)) return context.callPrelude(convertAll, source, convert, self);
  const length = readMember(context, source, constant("length"));
  const values = fixedPositions(context, length)?.map((position) => {
    const item = readMember(context, source, position);
    if (!isUndefined(convert)) return context.call(convert, self, [item, position]);
    return item === hole ? nothing : item;
  });
  return values ? newList(context, values) : context.callPrelude(tabulate, length, convert, self);
}
