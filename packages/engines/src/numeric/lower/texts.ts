import { type Operand, operation } from "../ir/expression.ts";
import { leavesOf, mapOptions } from "./choice.ts";
import type { Context } from "./context.ts";
import { constant, isPrimitive, type Value } from "./value.ts";

const unknownText: Value = { kind: "text" };

export function isText(value: Value): boolean {
  return leavesOf(value).every(
    (leaf) => leaf.kind === "text" || (leaf.kind === "constant" && typeof leaf.value === "string"),
  );
}

/** The parts as one text. It is unknown if more than one number varies in it, as in the message of an error. */
export function concatenate(context: Context, parts: readonly Value[]): Value {
  for (const leaf of parts.flatMap(leavesOf))
    if (!isPrimitive(leaf) && leaf.kind !== "scalar" && leaf.kind !== "text")
      context.refuse("it makes a text of an object");
  if (parts.filter(({ kind }) => kind === "choice").length > 2) return unknownText;
  const joined = (start: Value, end: Value): Value => {
    const [a, b] = [start, end].map((x) => (x.kind === "scalar" && x.type === "number" ? numeral(x.variable) : x)) as [
      Value,
      Value,
    ];
    if (isPrimitive(a) && isPrimitive(b)) return constant(`${a.value}${b.value}`);
    if (isPrimitive(a) && b.kind === "text" && b.around) return { ...b, around: [a.value + b.around[0], b.around[1]] };
    if (isPrimitive(b) && a.kind === "text" && a.around) return { ...a, around: [a.around[0], a.around[1] + b.value] };
    return unknownText;
  };
  return parts.reduce(
    (whole, part) => mapOptions(context, whole, (start) => mapOptions(context, part, (end) => joined(start, end))),
    constant(""),
  );
}

function numeral(number: Operand): Value {
  return { kind: "text", number, around: ["", ""] };
}

/** Whether two texts are equal, as an int, where each is a number within the same two texts or they cannot be equal. */
export function areEqualTexts(context: Context, a: Value, b: Value): Operand {
  const { code } = context;
  const [first, second] = [a, b].map((x) =>
    x.kind === "text" ? x.around : x.kind === "constant" ? [String(x.value)] : undefined,
  );
  if (first && second && !first[0]!.startsWith(second[0]!) && !second[0]!.startsWith(first[0]!)) return 0;
  if (a.kind !== "text" || b.kind !== "text" || !first || JSON.stringify(first) !== JSON.stringify(second))
    context.refuse("it compares a text that has been put together");
  code.require(code.compute("equal", a.number!, a.number!), context.refusal("a text holds NaN"));
  return code.evaluate(operation("equal", a.number!, b.number!), context.site("comparison"));
}
