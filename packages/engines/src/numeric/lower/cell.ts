import type { Node } from "acorn";
import { element, type Operand, Variable } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import type { Context } from "./context.ts";
import {
  areSame,
  type Cell,
  isNullish,
  type List,
  operandOf,
  type RecordValue,
  type ScalarType,
  scalar,
  scalarTypeOf,
  type Value,
} from "./value.ts";

/** Up to this many numbers are chosen among without putting them in memory. */
const fewOptions = 3;

/** The cell at position `index`, an int. */
export interface Reference {
  readonly cells: readonly Cell[];
  readonly index: Operand;
  /** The cells are the items of a Float64Array, which turns whatever it is given into a number. */
  readonly typed?: boolean;
}

export function referenceTo(cell: Cell): Reference {
  return { cells: [cell], index: 0 };
}

export function newCell(context: Context, origin: Node, name: string, value: Value): Cell {
  const birth = { origin, name, region: context.code.region };
  const type = scalarTypeOf(value);
  if (!context.lessons.varies(origin, name) || (type === undefined && !isNullish(value))) {
    return { kind: "known", birth, value };
  }
  const variable = new Variable();
  context.code.emit(assign(variable, type === undefined ? NaN : operandOf(value)));
  return { kind: "varying", birth, variable, type, mayBeUnset: type === undefined };
}

export function newItem(context: Context, origin: Node, value: Value): Cell {
  return newCell(context, origin, "[]", value);
}

export function newList(context: Context, values: readonly Value[], typed = false): List {
  const { node: origin, code } = context;
  return { kind: "list", origin, region: code.region, typed, items: values.map((x) => newItem(context, origin, x)) };
}

export function newRecord(context: Context, entries: Iterable<readonly [string, Value]>): RecordValue {
  const { node: origin, code } = context;
  const fields = new Map([...entries].map(([name, value]) => [name, newCell(context, origin, name, value)]));
  return { kind: "record", origin, region: code.region, fields };
}

export function readCell(context: Context, cell: Cell): Value {
  if (cell.kind === "known") return cell.value;
  cell.type ??= "number";
  return checkedIfUnset(context, context.code.snapshot(cell.variable), cell.type, cell.mayBeUnset);
}

export function read(context: Context, { cells, index }: Reference): Value {
  if (typeof index === "number") return readCell(context, cells[index]!);
  const known = cells.flatMap((cell) => (cell.kind === "known" ? [cell.value] : []));
  if (known.length === cells.length) return choose(context, index, known);

  const type = commonType(
    cells.map((cell) => (cell.kind === "known" ? scalarTypeOf(cell.value) : (cell.type ??= "number"))),
  );
  if (type === undefined) context.refuse("it picks among values of different types");
  const table = context.tableOf(cells.map((cell) => (cell.kind === "known" ? operandOf(cell.value) : cell.variable)));
  const mayBeUnset = cells.some((cell) => cell.kind === "varying" && cell.mayBeUnset);
  return checkedIfUnset(context, context.code.snapshot(element(table, index)), type, mayBeUnset);
}

/** The option at position `index`, an int. */
export function choose(context: Context, index: Variable, options: readonly Value[]): Value {
  const { code } = context;
  if (options.every((option) => areSame(option, options[0]!))) return options[0]!;
  const type = commonType(options.map(scalarTypeOf));
  if (type === undefined) return { kind: "choice", index, options };
  const operands = options.map(operandOf);
  if (operands.length > fewOptions) return scalar(code.snapshot(element(context.tableOf(operands), index)), type);
  const pick = (earlier: Operand, operand: Operand, position: number) =>
    code.compute("select", code.compute("lessInts", index, position), earlier, operand);
  return scalar(operands.reduce(pick), type);
}

/** What `convert` makes of a value, or of whichever option is chosen. It may write code only if that cannot fail. */
export function mapOptions(context: Context, value: Value, convert: (option: Value) => Value): Value {
  if (value.kind !== "choice") return convert(value);
  const options = value.options.map((option) => mapOptions(context, option, convert));
  return choose(context, value.index, options);
}

export function write(context: Context, { cells, index, typed }: Reference, value: Value): void {
  const type = scalarTypeOf(value);
  if (typed && type !== "number") context.refuse("it puts something other than a number in a typed array");
  const candidates = typeof index === "number" ? [cells[index]!] : cells;
  const isCertain = (cell: Cell) => candidates.length === 1 && cell.birth?.region === context.code.region;
  const variables: Variable[] = [];
  for (const cell of candidates) {
    if (cell.birth === undefined) context.refuse("it changes a parameter, or something outside the model");
    if (cell.kind === "known") {
      if (!isCertain(cell)) learnVaries(context, cell.birth, cell.value);
      cell.value = value;
      continue;
    }
    cell.type ??= type;
    if (type === undefined || type !== cell.type)
      context.refuse("a variable that changes holds no single type of number");
    if (isCertain(cell)) cell.mayBeUnset = false;
    variables.push(cell.variable);
  }
  if (variables.length < candidates.length) return;
  const target = variables.length === 1 ? variables[0]! : element(context.tableOf(variables), index);
  context.code.emit(assign(target, operandOf(value)));
}

/** The attempt is now void, but goes on, to learn all that it can. */
function learnVaries(context: Context, { origin, name }: NonNullable<Cell["birth"]>, held: Value): void {
  if (scalarTypeOf(held) === undefined && !isNullish(held)) {
    context.refuse(`${name} is given another object or text on a condition or in a loop`);
  }
  if (!context.isVoid && context.lessons.varies(origin, name))
    context.refuse(`${name} begins as something other than a number`);
  context.lessons.learnVaries(origin, name);
}

function commonType(types: readonly (ScalarType | undefined)[]): ScalarType | undefined {
  return types.every((type) => type === types[0]) ? types[0] : undefined;
}

function checkedIfUnset(context: Context, variable: Variable, type: ScalarType, mayBeUnset: boolean): Value {
  const { code } = context;
  if (mayBeUnset)
    code.require(code.compute("equal", variable, variable), context.refusal("it reads an unset variable"));
  return scalar(variable, type);
}
