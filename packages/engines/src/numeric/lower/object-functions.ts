import { bind } from "../prelude/functions.ts";
import { isTyped } from "./arrays.ts";
import { leavesOf, mapOptions, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { resume } from "./generators.ts";
import { newList } from "./lists.ts";
import { entriesOf, generatorPrototype, isArray, itemsOf, keysOf, memberToWrite, present } from "./members.ts";
import { newRecord } from "./records.ts";
import { constant, isNullish, isPrimitive, nothing, type Value } from "./value.ts";

export type BuiltIn = (context: Context, args: readonly Value[], receiver: Value) => Value;

function ofEntries(pick: (context: Context, name: string, value: Value) => Value): BuiltIn {
  return (context, [owner = nothing]) => {
    const entries = entriesOf(context, present(context, owner));
    return newList(
      context,
      entries.map(([name, value]) => pick(context, name, value)),
    );
  };
}

function fromEntries(context: Context, [pairs = nothing]: readonly Value[]): Value {
  const entries = itemsOf(context, pairs).map((pair) => {
    const [key = nothing, value = nothing] = itemsOf(context, pair);
    const isName = isPrimitive(key) && key.value !== "__proto__";
    return [isName ? String(key.value) : context.refuse("the name of a field is not fixed"), value] as const;
  });
  return newRecord(context, entries);
}

/** `structuredClone` of a tree of plain records and arrays of fixed length. */
function cloneOf(context: Context, value: Value, seen = new Set<unknown>()): Value {
  if (leavesOf(value).every((leaf) => isPrimitive(leaf) || leaf.kind === "scalar")) return value;
  // Two objects in the heap may be one, and the copy would have to keep that.
  const identity = value.kind === "constant" ? value.value : "heap" in value ? value.heap!.shape.root : value;
  const prototype = value.kind === "constant" ? Object.getPrototypeOf(value.value) : undefined;
  const isPlain = value.kind === "record" ? !value.prototype : prototype === Object.prototype;
  if (seen.has(identity) || value.kind === "choice" || !(isPlain || isArray(value)))
    context.refuse("it clones something other than a tree of plain data");
  seen.add(identity);
  if (isPlain)
    return newRecord(
      context,
      entriesOf(context, value).map(([name, inner]) => [name, cloneOf(context, inner, seen)]),
    );
  return newList(
    context,
    itemsOf(context, value).map((item) => cloneOf(context, item, seen)),
    isTyped(context, value),
  );
}

/** JavaScript's functions on records, functions and generators. */
export const objectFunctions: readonly (readonly [unknown, BuiltIn])[] = [
  [
    Object.keys,
    (context, [owner = nothing]) => newList(context, keysOf(context, present(context, owner)).map(constant)),
  ],
  [Object.values, ofEntries((_context, _name, value) => value)],
  [Object.entries, ofEntries((context, name, value) => newList(context, [constant(name), value]))],
  [Object.fromEntries, fromEntries],
  [
    Object.assign,
    (context, [target = nothing, ...sources]) => {
      for (const source of sources)
        for (const [name, value] of entriesOf(context, source))
          memberToWrite(context, target, constant(name)).write(value);
      return target;
    },
  ],
  [structuredClone, (context, [value = nothing]) => cloneOf(context, value)],
  [
    Array.isArray,
    (context, [value = nothing]) =>
      mapOptions(context, value, (x) =>
        constant(x.kind === "constant" ? Array.isArray(x.value) : "typed" in x && !x.typed),
      ),
  ],
  [Function.prototype.call, (context, [self = nothing, ...args], fn) => context.call(fn, self, args)],
  [
    Function.prototype.apply,
    (context, [self = nothing, args = nothing], fn) =>
      context.call(fn, self, isNullish(args) ? [] : itemsOf(context, args)),
  ],
  [Function.prototype.bind, (context, args, fn) => context.callPrelude(bind, fn, ...args)],
  [
    generatorPrototype.next,
    (context, [sent = nothing], receiver) =>
      split(context, receiver, (generator) => {
        if (generator.kind !== "generator")
          return context.code.fail(context.refusal("it resumes what is no generator"));
        return newRecord(context, Object.entries(resume(context, generator, sent)));
      }),
  ],
];
