import { newCell, placesIn, readCell, writeCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { AROUND, allocate, heapCell, lastingScope, outlineOf } from "./objects.ts";
import { store } from "./storage.ts";
import { type Cell, constant, readOnly, type Scope, type Value } from "./value.ts";

/** Marks a variable between the start of its block and its declaration. */
const undeclared = readOnly(constant(undefined));

/** A scope that is entered many times keeps in the heap the variables that stored functions use. */
export function innerScope(context: Context, parent: Scope, origin = context.origin.child("scope")): Scope {
  const scope: Scope = context.born({ kind: "scope", source: parent.source, parent, cells: new Map() }, origin);
  if (scope.birth!.singleton || origin.lateNames.size === 0) return scope;
  context.useHeap();
  const shape = context.shapeFor(origin, outlineOf(context, scope));
  const address = allocate(context, shape.struct);
  scope.heap = { shape, address };
  for (const name of origin.lateNames) scope.cells.set(name, heapCell(shape, name, address));
  const link = heapCell(shape, AROUND, address);
  store(context, link.field.form, placesIn(link), lastingScope(parent), "fresh");
  return scope;
}

/** Says that a scope is going to declare a name, so that no outer variable is taken for it until then. */
export function announce(scope: Scope, name: string): void {
  if (!scope.cells.has(name)) scope.cells.set(name, undeclared);
}

export function declare(context: Context, scope: Scope, name: string, value: Value): void {
  const cell = scope.cells.get(name);
  if (cell?.kind === "heap" && scope.heap) writeCell(context, cell, value);
  else scope.cells.set(name, newCell(context, scope.birth!.origin, name, value));
}

/** A variable from outside the model is read-only, since the compiler sees only a copy of it. */
export function findVariable(context: Context, scope: Scope, name: string): Cell {
  for (let around: Scope | undefined = scope; around !== undefined; around = parentOf(context, around)) {
    const cell = around.cells.get(name);
    if (cell === undeclared) context.refuse(`${name} may be used before it is declared`);
    if (cell !== undefined) return cell;
  }
  const outer = name === "arguments" || name === "this" ? undefined : scope.source.lookup(name);
  return outer === undefined ? context.refuse(`${name} cannot be found`) : readOnly(constant(outer.value));
}

function parentOf(context: Context, { parent, cells }: Scope): Scope | undefined {
  if (!cells.has(AROUND)) return parent;
  const around = readCell(context, cells.get(AROUND)!);
  return around.kind === "scope" ? around : context.code.fail(context.refusal("it calls a function before making it"));
}

/** The nearest scope that has a property, without leaving the code being inlined. */
export function enclosing<Key extends "pause" | "callSuper">(scope: Scope | undefined, key: Key): Scope[Key] {
  return scope && (scope[key] ?? enclosing(scope.parent, key));
}
