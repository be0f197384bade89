import type { Operand } from "../ir/expression.ts";
import { element, type Place, type Variable } from "../ir/expression.ts";
import { addressVariable, allocation, type Struct } from "../ir/heap.ts";
import { assign } from "../ir/statement.ts";
import type { Context } from "./context.ts";
import type { Outline, Shape } from "./forms.ts";
import type { Cell, Closure, HeapCell, Made, Queue, Scope, Value } from "./value.ts";

/** The field through which a scope or a generator in the heap reaches the scope around it. */
export const AROUND = "^";

export function isMade(value: Value): value is Made {
  return "birth" in value || "heap" in value;
}

/** The shape of an object that is in the heap. */
export function shapeOf(value: Value): Shape | undefined {
  return isMade(value) ? value.heap?.shape.root : undefined;
}

export function allocate(context: Context, struct: Struct, count: Operand = 1): Variable {
  const address = addressVariable("int");
  context.code.emit(allocation(address, struct, count));
  return address;
}

/** A float as the address of an object, which stays alive for as long as the result is in use. */
export function toAddress(context: Context, stored: Operand): Variable {
  const address = addressVariable("int");
  const exact = context.code.argumentOf(stored, "toFloat");
  context.code.emit(assign(address, exact ?? { kind: "operation", operator: "toInt", args: [stored] }));
  return address;
}

export function heapCell(shape: Shape, name: string, address: Variable): HeapCell {
  return { kind: "heap", field: shape.field(name), address };
}

/** The nearest scope that a stored function can find again. Those before it hold nothing that such a function uses. */
export function lastingScope(scope: Scope): Scope {
  return scope.heap || scope.birth?.singleton || scope.parent === undefined ? scope : lastingScope(scope.parent);
}

export function outlineOf({ times }: Context, value: Made): Outline {
  if (value.heap) return value.heap.shape.outline;
  const outline = (kind: Outline["kind"], names: string[], traits: object, ...more: unknown[]) => {
    const ids = [...Object.values(traits), ...more].map((trait) => times.idOf(trait));
    return { kind, names, traits, signature: JSON.stringify([kind, names, ids]) };
  };
  const keyOf = (inner: Scope) => {
    const scope = lastingScope(inner);
    return shapeOf(scope) ?? scope.birth?.singleton ?? scope;
  };
  switch (value.kind) {
    case "record": {
      const { prototype, isFrozen, isIrregular } = value;
      return outline("record", [...value.fields.keys()], { prototype, isFrozen, isIrregular });
    }
    case "list":
    case "queue":
      return outline("queue", [], { typed: value.typed, isFrozen: value.isFrozen });
    case "generator": {
      const { scope } = (value.fields.get(AROUND) as { value: Closure }).value;
      return outline("generator", [...value.fields.keys()], { node: value.node, source: scope.source }, keyOf(scope));
    }
    case "scope": {
      const { origin } = value.birth!;
      return outline("scope", [AROUND, ...origin.lateNames], { source: value.source }, origin, keyOf(value.parent!));
    }
  }
}

/** The words of an array in the heap. */
export function wordsAt(shape: Shape, address: Variable): Queue["words"] {
  const word = (name: string): Place =>
    element(shape.field(name).column(name === "block" ? "address" : "number"), address);
  return { block: word("block"), mask: word("mask"), head: word("head"), length: word("length") };
}

/** The cells of an object in the heap. One is made only when it is asked for, as most loads are for a single field. */
class HeapCells extends Map<string, Cell> {
  readonly #shape: Shape;
  readonly #address: Variable;

  constructor(shape: Shape, address: Variable) {
    super();
    this.#shape = shape;
    this.#address = address;
  }

  override has(name: string): boolean {
    return this.#shape.outline.names.includes(name) || super.has(name);
  }

  override get(name: string): Cell | undefined {
    return this.has(name) ? heapCell(this.#shape, name, this.#address) : undefined;
  }

  override [Symbol.iterator](): MapIterator<[string, Cell]> {
    return new Map(this.#shape.outline.names.map((name) => [name, this.get(name)!])).entries();
  }
}

/** The object of this shape at an address. Nothing is read until it is used. */
export function objectAt(shape: Shape, address: Variable): Made {
  const { kind, traits } = shape.outline;
  const heap = { shape, address };
  if (kind === "queue") return { kind, heap, shape, words: wordsAt(shape, address), ...traits } as Queue;
  const cells = new HeapCells(shape, address);
  return { kind, heap, [kind === "scope" ? "cells" : "fields"]: cells, ...traits } as unknown as Made;
}
