import type { Node } from "acorn";
import { newCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { type Cell, constant, readOnly, type Scope, type Value } from "./value.ts";

export function innerScope(parent: Scope): Scope {
  return { source: parent.source, parent, cells: new Map() };
}

export function declare(context: Context, scope: Scope, origin: Node, name: string, value: Value): void {
  scope.cells.set(name, newCell(context, origin, name, value));
}

/** A variable from outside the model is read-only, since the compiler sees only a copy of it. */
export function findVariable(context: Context, scope: Scope, name: string): Cell {
  for (let around: Scope | undefined = scope; around !== undefined; around = around.parent) {
    const cell = around.cells.get(name);
    if (cell !== undefined) return cell;
  }
  const outer = name === "arguments" || name === "this" ? undefined : scope.source.lookup(name);
  return outer === undefined ? context.refuse(`${name} cannot be found`) : readOnly(constant(outer.value));
}
