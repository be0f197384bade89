import type { Node } from "acorn";
import { element, type Operand, Variable } from "../ir/expression.ts";
import { choose } from "./choice.ts";
import type { Context } from "./context.ts";
import { areAlike, isStorable, load, type Places, store, storeFirst } from "./storage.ts";
import type { Cell, KnownCell, RecordValue, Value, VaryingCell } from "./value.ts";

/** What an expression such as `a[i].x` names. */
export interface Reference {
  read(): Value;
  write(value: Value): void;
}

export function newCell(context: Context, origin: Node, name: string, value: Value): Cell {
  const cell: KnownCell = { kind: "known", birth: { origin, name, region: context.code.region }, value };
  leaveRoom(context, cell);
  return cell;
}

export function newRecord(
  context: Context,
  entries: Iterable<readonly [string, Value]>,
  prototype?: object,
): RecordValue {
  const { node: origin, code } = context;
  const fields = new Map([...entries].map(([name, value]) => [name, newCell(context, origin, name, value)]));
  return { kind: "record", origin, region: code.region, fields, prototype };
}

export function readCell(context: Context, cell: Cell): Value {
  // A cell that varies is still known for as long as it is used only in the region of its birth.
  if (cell.kind === "known" && willVary(cell) && cell.birth!.region !== context.code.region) makeVarying(context, cell);
  return cell.kind === "known" ? cell.value : load(context, cell.form, placesOf(context, [cell], 0));
}

export function writeCell(context: Context, cell: Cell, value: Value): void {
  if (cell.kind === "known" && cell.birth?.region === context.code.region) {
    cell.value = value;
    leaveRoom(context, cell);
  } else writeAmong(context, [cell], 0, value);
}

/** The cell at position `index`, an int. */
export function referenceAmong(context: Context, cells: readonly Cell[], index: Operand = 0): Reference {
  if (typeof index === "number" || cells.length === 1) {
    const cell = cells[typeof index === "number" ? index : 0]!;
    return { read: () => readCell(context, cell), write: (value) => writeCell(context, cell, value) };
  }
  return { read: () => readAmong(context, cells, index), write: (value) => writeAmong(context, cells, index, value) };
}

function readAmong(context: Context, cells: readonly Cell[], index: Variable): Value {
  for (const cell of cells) if (cell.kind === "known" && willVary(cell)) makeVarying(context, cell);
  const [first] = cells;
  if (first?.kind === "varying" && cells.every((cell) => cell.kind === "varying" && areAlike(cell.form, first.form))) {
    return load(context, first.form, placesOf(context, cells as VaryingCell[], index));
  }
  return choose(
    context,
    index,
    cells.map((cell) => readCell(context, cell)),
  );
}

function writeAmong(context: Context, cells: readonly Cell[], index: Operand, value: Value): void {
  const varying = cells.map((cell) => (cell.kind === "known" ? makeVarying(context, cell) : cell));
  const { form } = varying[0]!;
  const statements = store(context, form, placesOf(context, varying, index), value);
  if (!varying.every((cell) => areAlike(cell.form, form))) context.refuse("it assigns among items of different kinds");
  for (const statement of statements) context.code.emit(statement);
}

function willVary({ birth, room, value }: KnownCell): boolean {
  return birth !== undefined && room !== undefined && isStorable(value);
}

function leaveRoom(context: Context, cell: KnownCell): void {
  const { origin, name } = cell.birth!;
  if (context.lessons.varies(origin, name)) cell.room = context.code.placeholder();
}

/** Gives a cell variables, which are set at its latest assignment. */
function makeVarying(context: Context, cell: KnownCell): VaryingCell {
  const { birth, room, value } = cell;
  if (birth === undefined)
    context.refuse("it changes a parameter, something outside the model, or a record that was moved");
  // A cell without room makes a lesson, so this attempt is void. It goes on, to learn all that it can.
  const form = context.lessons.formOf(birth.origin, birth.name);
  const varying: VaryingCell = Object.assign(cell as object, {
    kind: "varying" as const,
    form,
    variables: new Map<string, Variable>(),
  });
  context.code.within(room ?? [], () => {
    for (const statement of storeFirst(context, form, placesOf(context, [varying], 0), value))
      context.code.emit(statement);
  });
  return varying;
}

function placesOf(context: Context, cells: readonly VaryingCell[], index: Operand): Places {
  return (path) => {
    const variables = cells.map(
      ({ variables }) => variables.get(path) ?? variables.set(path, new Variable()).get(path)!,
    );
    return variables.length === 1 ? variables[0]! : element(context.tableOf(variables), index);
  };
}
