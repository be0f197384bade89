import { callArrayMethod } from "./arrays.ts";
import { callFunction } from "./built-ins.ts";
import { leavesOf, mapOptions, narrow, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { callRandom } from "./draws.ts";
import { isArray, present, readMember } from "./members.ts";
import { isNullish, isPrimitive, type Stream, type Value } from "./value.ts";

/** A function, found but not yet called. */
export interface Callee {
  /** What `?.()` tests. It is left out for a method of `random` or of an array. */
  readonly value?: Value;
  call(args: readonly Value[]): Value;
}

export function functionCallee(context: Context, value: Value, receiver: Value): Callee {
  const defined = () => narrow(context, value, (option) => !isNullish(option), "it calls something missing");
  return {
    value,
    call: (args) => split(context, defined(), (option) => callFunction(context, option, receiver, args)),
  };
}

export function methodCallee(context: Context, owner: Value, key: Value): Callee {
  const receiver = present(context, owner);
  const name = isPrimitive(key) && typeof key.value === "string" ? key.value : undefined;
  if (name !== undefined && leavesOf(receiver).every(({ kind }) => kind === "stream")) {
    const draw = (args: readonly Value[]) => (stream: Value) => callRandom(context, stream as Stream, name, args);
    return { call: (args) => (name === "stream" ? mapOptions : split)(context, receiver, draw(args)) };
  }
  if (name !== undefined && isArray(receiver)) {
    return { call: (args) => split(context, receiver, (array) => callArrayMethod(context, array, name, args)) };
  }
  return functionCallee(context, readMember(context, receiver, key), receiver);
}
