import { element, type Operand } from "../ir/expression.ts";
import type { Context } from "./context.ts";
import { join } from "./join.ts";
import { areSame, constant, isNullish, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

/** Up to this many numbers are chosen among without putting them in memory. */
const FEW_OPTIONS = 3;

/** The number at position `index`, an int. */
export function chooseNumber(context: Context, index: Operand, operands: readonly Operand[]): Operand {
  const { code } = context;
  if (typeof index === "number") return operands[index]!;
  if (operands.every((operand) => Object.is(operand, operands[0]))) return operands[0]!;
  if (operands.every((operand, position) => Object.is(operand, position))) return code.compute("toFloat", index);
  if (operands.length > FEW_OPTIONS) return code.snapshot(element(context.tableOf(operands), index));
  return operands.reduce((earlier, operand, position) =>
    code.compute("select", code.compute("lessInts", index, position), earlier, operand),
  );
}

/** The value at position `index`, an int. */
export function choose(context: Context, index: Operand, options: readonly Value[]): Value {
  if (typeof index === "number") return options[index]!;
  if (options.every((option) => areSame(option, options[0]!))) return options[0]!;
  const type = scalarTypeOf(options[0]!);
  if (type === undefined || options.some((option) => scalarTypeOf(option) !== type))
    return { kind: "choice", index, options };
  return scalar(chooseNumber(context, index, options.map(operandOf)), type);
}

/** What `convert` makes of a value, or of whichever option is chosen. The code that it writes runs for them all. */
export function mapOptions(context: Context, value: Value, convert: (option: Value) => Value): Value {
  if (value.kind !== "choice") return convert(value);
  return choose(
    context,
    value.index,
    value.options.map((option) => mapOptions(context, option, convert)),
  );
}

/** All that a value may be, however its choices are nested. */
export function leavesOf(value: Value): Value[] {
  return value.kind === "choice" ? value.options.flatMap(leavesOf) : [value];
}

/** The same, with the int that tells which it is. */
export function optionsOf(context: Context, value: Value): { index: Operand; options: readonly Value[] } {
  if (value.kind !== "choice") return { index: 0, options: [value] };
  if (value.options.every((option) => option.kind !== "choice")) return value;
  const options: Value[] = [];
  const position = mapOptions(context, value, (option) => constant(options.push(option) - 1));
  return { index: context.code.compute("toInt", operandOf(position)), options };
}

/** The value without the options that fail a test. A run that meets one of those is given up, for this reason. */
export function narrow(context: Context, value: Value, passes: (option: Value) => boolean, reason: string): Value {
  const leaves = leavesOf(value);
  if (leaves.every(passes)) return value;
  // What is missing here may be there once an attempt has seen it stored, further on in the code.
  if (leaves.every(isNullish)) context.code.fail(context.refusal(reason));
  const standIn = leaves.find(passes) ?? context.refuse(reason);
  const passed = operandOf(mapOptions(context, value, (option) => constant(passes(option))));
  context.code.require(context.code.testOf(passed), context.refusal(reason));
  return mapOptions(context, value, (option) => (passes(option) ? option : standIn));
}

/** Writes `use` once for each different option, and runs only that for the one chosen. */
export function split(context: Context, value: Value, use: (option: Value) => Value): Value {
  if (value.kind !== "choice") return use(value);
  const { code } = context;
  const distinct: Value[] = [];
  const positionOf = (option: Value) => {
    const known = distinct.findIndex((other) => areSame(option, other));
    return constant(known < 0 ? distinct.push(option) - 1 : known);
  };
  const position = operandOf(mapOptions(context, value, positionOf));
  return join(context, (arrive) => {
    const from = (first: number): void => {
      const isLast = first === distinct.length - 1;
      code.branch(
        isLast ? 1 : code.compute("atMost", position, first),
        () => arrive(use(distinct[first]!)),
        () => from(first + 1),
      );
    };
    from(0);
  });
}
