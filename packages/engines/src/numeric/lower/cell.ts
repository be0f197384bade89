import { element, type Operand, type Variable } from "../ir/expression.ts";
import type { Origin } from "./binding-times.ts";
import { choose, forEachCase } from "./choice.ts";
import type { Context } from "./context.ts";
import { type Form, variableFor } from "./forms.ts";
import { admit, areAlike, load, type Places, store } from "./storage.ts";
import { type Cell, type HeapCell, type KnownCell, nothing, type Value, type VaryingCell } from "./value.ts";

/** What an expression such as `a[i].x` names. */
export interface Reference {
  read(): Value;
  write(value: Value): void;
}

export function newCell(context: Context, origin: Origin, name: string, value: Value): Cell {
  const { region, round } = context.code;
  const cell: KnownCell = { kind: "known", birth: { origin, name, region, isOnce: round === undefined }, value };
  leaveRoom(context, cell);
  return cell;
}

/** A cell in variables of the program that all generators share. */
export function sharedCell(form: Form): VaryingCell {
  return { kind: "varying", form, variables: new Map(), isShared: true };
}

export function readCell(context: Context, cell: Cell): Value {
  // A cell that varies is still known for as long as it is used only in the region of its birth.
  if (cell.kind === "known" && willVary(cell) && cell.birth!.region !== context.code.region) makeVarying(context, cell);
  if (cell.kind === "heap") return load(context, cell.field.form, placesIn(cell));
  return cell.kind === "known" ? cell.value : load(context, cell.form, placesOf(context, [cell], 0));
}

export function writeCell(context: Context, cell: Cell, value: Value): void {
  if (cell.kind === "known" && cell.birth?.region === context.code.region) {
    cell.value = value;
    leaveRoom(context, cell);
  } else if (cell.kind === "heap") {
    context.code.effects++;
    store(context, cell.field.form, placesIn(cell), value);
  } else writeAmong(context, [cell], 0, value);
}

export function placesIn({ field, address }: Omit<HeapCell, "kind">): Places {
  return (part) => element(field.column(part), address);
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
  if (areStoredAlike(cells)) return load(context, cells[0]!.form, placesOf(context, cells, index));
  const options = cells.map((cell) => readCell(context, cell));
  return choose(context, index, options);
}

function writeAmong(context: Context, cells: readonly Cell[], index: Operand, value: Value): void {
  context.code.effects++;
  // Storing may move one of the cells' owners to the heap, so that comes first.
  const forms = cells.map((cell) => (cell.kind === "known" ? makeVarying(context, cell) : cell));
  for (const form of new Set(forms.map((cell) => (cell.kind === "heap" ? cell.field : cell).form)))
    admit(context, form, value);
  if (areStoredAlike(cells)) store(context, cells[0]!.form, placesOf(context, cells, index), value);
  else
    forEachCase(context, index, cells.length, (position) => {
      writeCell(context, cells[position]!, value);
      return nothing;
    });
}

function areStoredAlike(cells: readonly Cell[]): cells is readonly VaryingCell[] {
  return cells.every((cell) => cell.kind === "varying" && areAlike(cell.form, (cells[0] as VaryingCell).form));
}

function willVary({ birth, room }: KnownCell): boolean {
  return birth !== undefined && room !== undefined;
}

function leaveRoom(context: Context, cell: KnownCell): void {
  const { origin, name } = cell.birth!;
  if (origin.varying.has(name)) cell.room = context.code.placeholder();
}

/** Gives a cell variables, which are set at its latest assignment. */
function makeVarying(context: Context, cell: KnownCell): VaryingCell {
  const { birth, room, value } = cell;
  if (birth === undefined) context.refuse("it changes a parameter or something outside the model");
  // A cell without room teaches something, so this attempt is void. It goes on, to learn all that it can.
  const form = context.times.formOf(birth.origin, birth.name);
  const varying = Object.assign(cell as object, sharedCell(form), { isShared: birth.isOnce });
  context.code.within(room ?? [], () => store(context, form, placesOf(context, [varying], 0), value, "first"));
  return varying;
}

function placesOf(context: Context, cells: readonly VaryingCell[], index: Operand): Places {
  return (part) => {
    const members = cells.map(({ variables, isShared }) => {
      if (!variables.has(part)) variables.set(part, variableFor(part));
      if (isShared) context.shared.add(variables.get(part)!);
      return variables.get(part)!;
    });
    return members.length === 1 ? members[0]! : element(context.tableOf(members), index);
  };
}
