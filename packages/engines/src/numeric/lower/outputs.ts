import { membersOf, type Shape } from "@monro/simulation";
import type { Operand } from "../ir/expression.ts";
import { narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { readLength, readMember } from "./members.ts";
import { constant, isNumber, nothing, operandOf, type Value } from "./value.ts";

/** Inlined like a function of the model. */
function totalOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]!;
  return total;
}

function fieldsOf(option: Value): number | false {
  return option.kind === "record"
    ? !option.isIrregular && [...option.fields].length
    : option.kind === "constant" && Object.keys(option.value ?? {}).length;
}

/** A result of any other shape than the first is an error, which another engine will explain. */
export function outputsOf(context: Context, result: Value, shape: Shape): Operand[] {
  const numberOf = (value: Value) => operandOf(narrow(context, value, isNumber, "an output is not a number"));
  if (shape === "number") return [numberOf(result)];
  if (shape === "pooled") {
    const values = readMember(context, result, constant("$pooled"));
    return [numberOf(context.inline(constant(totalOf), nothing, [values])), numberOf(readLength(context, values))];
  }
  const members = membersOf(shape);
  const holder = Array.isArray(shape)
    ? context.inline(constant(ofLength), nothing, [result, constant(members.length)])
    : narrow(context, result, (option) => fieldsOf(option) === members.length, "its outputs vary");
  return members.flatMap(([key, inner]) => outputsOf(context, readMember(context, holder, constant(key)), inner));
}

/** Inlined too, since the length of a list that grows is known only when running. */
function ofLength(list: ArrayLike<unknown>, length: number): ArrayLike<unknown> {
  if (list.length !== length) throw new Error("its outputs vary");
  return list;
}
