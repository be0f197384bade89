import { element, type Operand } from "../ir/expression.ts";
import type { Context } from "./context.ts";
import { addressOf, commonObject, join, objectOr } from "./join.ts";
import { toAddress } from "./objects.ts";
import { areSame, constant, isNullish, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

/** Up to this many numbers are chosen among without putting them in memory. */
const FEW_OPTIONS = 3;

/** The number at position `index`, an int. */
export function chooseNumber(context: Context, index: Operand, operands: readonly Operand[]): Operand {
  const { code } = context;
  if (typeof index === "number") return operands[index]!;
  if (operands.every((operand) => Object.is(operand, operands[0]))) return operands[0]!;
  if (operands.every((operand, position) => Object.is(operand, position))) return code.compute("toFloat", index);
  if (operands.length < 32 && operands.every((operand) => Object.is(operand, 0) || operand === 1))
    return code.compute("toFloat", isAmong(context, index, operands as number[]));
  if (operands.length > FEW_OPTIONS) return code.snapshot(element(context.tableOf(operands), index));
  if (operands.length === 2) return code.compute("select", index, operands[1]!, operands[0]!);
  return operands.reduce((earlier, operand, position) =>
    code.compute("select", code.compute("lessInts", index, position), earlier, operand),
  );
}

/** The flag at position `index`, as an int. */
function isAmong({ code }: Context, index: Operand, flags: readonly number[]): Operand {
  if (flags.length === 2) return code.compute("not", index);
  const isOnly = (flag: number) => flags.indexOf(flag) === flags.lastIndexOf(flag);
  if (isOnly(1)) return code.compute("equalInts", index, flags.indexOf(1));
  if (isOnly(0)) return code.compute("not", code.compute("equalInts", index, flags.indexOf(0)));
  const bits = flags.reduce((mask, flag, position) => mask | (flag << position), 0);
  return code.compute("bitAnd", code.compute("shiftRight", bits, index), 1);
}

/** The value at position `index`, an int. */
export function choose(context: Context, index: Operand, options: readonly Value[]): Value {
  if (typeof index === "number") return options[index]!;
  if (options.every((option) => areSame(option, options[0]!))) return options[0]!;
  const common = commonObject(options);
  if (common !== undefined) {
    const addresses = options.map((option) => context.code.compute("toFloat", addressOf(option)));
    return objectOr(context, common.shape, toAddress(context, chooseNumber(context, index, addresses)), common.missing);
  }
  const type = scalarTypeOf(options[0]!);
  if (type === undefined || options.some((option) => scalarTypeOf(option) !== type))
    return { kind: "choice", index, options };
  return scalar(chooseNumber(context, index, options.map(operandOf)), type);
}

/** The option of a choice between two that an earlier test has shown to be the one, or else the value. */
function resolved(context: Context, value: Value): Value {
  const index = value.kind === "choice" && value.options.length === 2 && context.code.outcomeOf(value.index);
  return value.kind === "choice" && typeof index === "number" ? resolved(context, value.options[index]!) : value;
}

/** What `convert` makes of a value, or of whichever option is chosen. The code that it writes runs for them all. */
export function mapOptions(context: Context, given: Value, convert: (option: Value) => Value): Value {
  const value = resolved(context, given);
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

/** Whether the option that is chosen passes a test, as an int. */
export function passesTest(context: Context, value: Value, passes: (option: Value) => boolean): Operand {
  return context.code.testOf(operandOf(mapOptions(context, value, (option) => constant(passes(option)))));
}

/** The value without the options that fail a test. A run that meets one of those is given up, for this reason. */
export function narrow(context: Context, given: Value, passes: (option: Value) => boolean, reason: string): Value {
  const value = resolved(context, given);
  const leaves = leavesOf(value);
  if (leaves.every(passes)) return value;
  // What is missing here may be there once an attempt has seen it stored, further on in the code.
  if (leaves.every((leaf) => isNullish(leaf) && !passes(leaf))) context.code.fail(context.refusal(reason));
  const standIn =
    leaves.find(passes) ?? (value === given ? context.refuse(reason) : context.code.fail(context.refusal(reason)));
  context.code.require(passesTest(context, value, passes), context.refusal(reason));
  const narrowed = (option: Value): Value | undefined => {
    if (option.kind !== "choice") return passes(option) ? option : undefined;
    const options = option.options.map(narrowed);
    const first = options.find((inner) => inner !== undefined);
    return (
      first &&
      choose(
        context,
        option.index,
        options.map((inner) => inner ?? first),
      )
    );
  };
  return narrowed(value) ?? standIn;
}

/** Writes `use` once for each different option, and runs only that for the one chosen. */
export function split(context: Context, given: Value, use: (option: Value) => Value): Value {
  const value = resolved(context, given);
  if (value.kind !== "choice") return use(value);
  const distinct: Value[] = [];
  const positionOf = (option: Value) => {
    const known = distinct.findIndex((other) => areSame(option, other));
    return constant(known < 0 ? distinct.push(option) - 1 : known);
  };
  const position = context.code.compute("toInt", operandOf(mapOptions(context, value, positionOf)));
  return forEachCase(context, position, distinct.length, (chosen) => use(distinct[chosen]!));
}

/** Writes `use` for each position below `count`, and finds the one to run by halving. */
export function forEachCase(context: Context, index: Operand, count: number, use: (position: number) => Value): Value {
  const { code } = context;
  return join(context, (arrive) => {
    const among = (from: number, to: number): void => {
      const middle = (from + to) >> 1;
      if (middle === from) arrive(use(from));
      else if (count === 2)
        code.branch(
          index,
          () => among(1, 2),
          () => among(0, 1),
        );
      else
        code.branch(
          code.compute("lessInts", index, middle),
          () => among(from, middle),
          () => among(middle, to),
        );
    };
    among(0, count);
  });
}
