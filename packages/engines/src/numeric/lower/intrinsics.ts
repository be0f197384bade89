import type { Operand } from "../ir/expression.ts";
import { emptyLike, giveUp, hashOf, orderOf } from "../prelude/intrinsics.ts";
import { isTyped } from "./arrays.ts";
import { leavesOf, mapOptions } from "./choice.ts";
import type { Context } from "./context.ts";
import { newList } from "./lists.ts";
import type { BuiltIn } from "./object-functions.ts";
import { isMade } from "./objects.ts";
import { toNumber } from "./operators.ts";
import { type Constant, isNumber, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

/** 2³² over the golden ratio, as an int: the multiplier of Knuth's Fibonacci hashing. */
const GOLDEN = 0x9e3779b1 | 0;
/** Keys are told apart down to this fraction, and so may be as large as 2⁴¹, which holds the milliseconds of a date. */
const KEY_SCALE = 1021;

function lowerOrder(context: Context, [compare, a, b]: readonly Value[]): Value {
  const { code } = context;
  const { effects } = code;
  const order = toNumber(context, context.call(compare!, { kind: "constant", value: undefined }, [a!, b!]));
  if (code.effects > effects) context.refuse("the comparison of a sort draws or assigns");
  // Numbers sorted by their own size change places only where they are equal, so the sorted list does not jump.
  const isBySize = () => {
    if (![a!, b!].every(isNumber)) return 0;
    const gap = code.compute("subtract", operandOf(a!), operandOf(b!));
    return code.compute("equal", code.compute("abs", order), code.compute("abs", gap));
  };
  if (context.drawMode) code.branch(code.compute("not", isBySize()), () => context.watch("comparison", [order]));
  return scalar(code.compute("hold", order));
}

function lowerHash(context: Context, [key]: readonly Value[]): Value {
  const { code } = context;
  for (const leaf of leavesOf(key!))
    if (isMade(leaf) && leaf.kind !== "scope" && !leaf.birth?.singleton) context.moveToHeap(leaf);
  const numberOf = (leaf: Value): Operand => {
    if (scalarTypeOf(leaf) !== undefined) return operandOf(leaf);
    if (leaf.kind === "constant") return context.times.idOf(leaf.value);
    if (leaf.kind === "text") return leaf.number ?? context.refuse("a key is a text that is not fixed");
    return isMade(leaf) && leaf.heap ? code.compute("toFloat", leaf.heap.address) : 0;
  };
  const number = operandOf(mapOptions(context, key!, (leaf) => scalar(numberOf(leaf))));
  context.watch("comparison", [number]);
  const scaled = code.compute("trunc", code.compute("multiply", number, KEY_SCALE));
  code.require(code.compute("less", code.compute("abs", scaled), 2 ** 51), context.refusal("a key is huge or NaN"));
  const mixed = code.compute("multiplyInts", code.compute("toInt", scaled), GOLDEN);
  const folded = code.compute("xor", mixed, code.compute("shiftRight", mixed, 16));
  return scalar(code.compute("toFloat", code.compute("bitAnd", folded, 2 ** 30 - 1)));
}

export const intrinsics: readonly (readonly [unknown, BuiltIn])[] = [
  [giveUp, (context, [reason]) => context.code.fail(context.refusal((reason as Constant).value as string))],
  [emptyLike, (context, [array]) => newList(context, [], isTyped(context, array!))],
  [orderOf, lowerOrder],
  [hashOf, lowerHash],
];
