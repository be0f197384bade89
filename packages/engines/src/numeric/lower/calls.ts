import { extremeOf, lookUp } from "../prelude/functions.ts";
import { callArrayMethod } from "./arrays.ts";
import { builtInFor } from "./built-ins.ts";
import { leavesOf, mapOptions, narrow, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { callRandom } from "./draws.ts";
import { collect } from "./iteration.ts";
import { isArray, present, readLength, readMember } from "./members.ts";
import { constant, isPrimitive, nothing, type Stream, type Value } from "./value.ts";

/** A function, found but not yet called. */
export interface Callee {
  /** What `?.()` tests. It is left out for a method of `random` or of an array. */
  readonly value?: Value;
  call(args: readonly Value[]): Value;
  /** Calls it with the items of an array whose length is not fixed, if it can take those. */
  readonly spread?: ((args: Value) => Value) | undefined;
}

/** Calls any function: one of JavaScript's own that is known here, or else the user's. */
export function callFunction(context: Context, callee: Value, receiver: Value, args: readonly Value[]): Value {
  const isFunction = (x: Value) => x.kind === "closure" || (x.kind === "constant" && typeof x.value === "function");
  return split(context, narrow(context, callee, isFunction, "it calls something other than a function"), (option) => {
    const builtIn = option.kind === "constant" ? builtInFor(option.value) : undefined;
    return builtIn ? builtIn(context, args, receiver) : context.inline(option, receiver, args);
  });
}

export function functionCallee(context: Context, value: Value, receiver: Value): Callee {
  const isExtreme = value.kind === "constant" && (value.value === Math.max || value.value === Math.min);
  return {
    value,
    call: (args) => callFunction(context, value, receiver, args),
    spread: isExtreme ? (args) => context.callPrelude(extremeOf, value, args) : undefined,
  };
}

export function methodCallee(context: Context, owner: Value, key: Value): Callee {
  const receiver = present(context, owner);
  const name = isPrimitive(key) && typeof key.value === "string" ? key.value : undefined;
  const leaves = leavesOf(receiver);
  const ofEach = (call: (option: Value, args: readonly Value[]) => Value) => (args: readonly Value[]) =>
    split(context, receiver, (option) => call(option, args));
  if (name === undefined) return functionCallee(context, readMember(context, receiver, key), receiver);
  if (leaves.every(({ kind }) => kind === "stream")) {
    const draw = (args: readonly Value[]) => (stream: Value) => callRandom(context, stream as Stream, name, args);
    return { call: (args) => (name === "stream" ? mapOptions : split)(context, receiver, draw(args)) };
  }
  if (isArray(receiver)) {
    const pushAll = (items: Value) =>
      split(context, receiver, (array) => readLength(context, collect(context, items, array)));
    const call = ofEach((array, args) => callArrayMethod(context, array, name, args));
    return { call, spread: name === "push" ? pushAll : undefined };
  }
  if (leaves.every(isOuterCollection)) return { call: ofEach((outer, args) => askOuter(context, outer, name, args)) };
  const callOwn = ofEach((option, args) => methodCallee(context, option, key).call(args));
  if (receiver.kind === "choice" && leaves.some(isArray)) return { call: callOwn };
  const value = readMember(context, receiver, key);
  // Each class's method is written for its own objects alone.
  const isInherited = leaves.every((leaf) => leaf.kind !== "record" || !leaf.fields.has(name));
  return receiver.kind === "choice" && value.kind === "choice" && isInherited
    ? { value, call: callOwn }
    : functionCallee(context, value, receiver);
}

function isOuterCollection(value: Value): boolean {
  const prototype = value.kind === "constant" && value.value ? Object.getPrototypeOf(value.value) : undefined;
  return prototype === Map.prototype || prototype === Set.prototype;
}

/** A method of a Map or a Set from outside the model, which may only be read. */
function askOuter(context: Context, owner: Value, name: string, [key = nothing]: readonly Value[]): Value {
  const outer = (owner as { value: Map<unknown, unknown> }).value;
  if (name === "keys" || name === "values" || name === "entries") return constant([...outer[name]()]);
  if (name !== "get" && name !== "has") context.refuse(`it calls ${name} on a collection from outside the model`);
  const keys = [...outer.keys()];
  if (leavesOf(key).every(({ kind }) => kind === "constant"))
    return mapOptions(context, key, (option) => constant(outer[name]((option as { value: unknown }).value)));
  if (name === "has") return callArrayMethod(context, constant(keys), "includes", [key]);
  return context.callPrelude(lookUp, constant(keys), constant([...outer.values()]), key);
}
