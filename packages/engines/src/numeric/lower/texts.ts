import { leavesOf, mapOptions } from "./choice.ts";
import type { Context } from "./context.ts";
import { constant, isPrimitive, type Value } from "./value.ts";

const unknownText: Value = { kind: "text" };

export function isText(value: Value): boolean {
  return leavesOf(value).every(
    (leaf) => leaf.kind === "text" || (leaf.kind === "constant" && typeof leaf.value === "string"),
  );
}

/** The parts as one text. It is unknown if a part is a number that varies, as in the message of an error. */
export function concatenate(context: Context, parts: readonly Value[]): Value {
  const leaves = parts.flatMap(leavesOf);
  if (leaves.some(({ kind }) => kind === "scalar" || kind === "text")) return unknownText;
  const textOf = (leaf: Value) =>
    isPrimitive(leaf) ? String(leaf.value) : context.refuse("it makes a text of an object");
  if (parts.filter(({ kind }) => kind === "choice").length > 2) return unknownText;
  return parts.reduce(
    (whole, part) =>
      mapOptions(context, whole, (start) => mapOptions(context, part, (end) => constant(textOf(start) + textOf(end)))),
    constant(""),
  );
}
