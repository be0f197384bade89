import { assign } from "../ir/statement.ts";
import { placesIn, readCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { makeQueue } from "./lists.ts";
import { AROUND, allocate, heapCell, outlineOf, wordsAt } from "./objects.ts";
import { capture, store } from "./storage.ts";
import type { Closure, Made, Queue, Scope } from "./value.ts";

/**
 * Gives an object an address, because it is about to be stored. Until then it was only variables of the program. If
 * this point is not reached exactly once for each birth, the next attempt moves it at its birth.
 */
export function moveToHeap(context: Context, object: Exclude<Made, Scope>): void {
  if (object.heap !== undefined) return;
  const { code, times } = context;
  const { origin, region } = object.birth!;
  if (region !== code.region || (object.kind === "generator" && object.isConsumed)) {
    if (origin.facts.has("escapes") && !context.isVoid)
      context.refuse("a constructor stores its object on a condition");
    times.learn(origin, "escapes");
  }
  context.useHeap();
  if (object.kind === "list") {
    moveToHeap(context, makeQueue(context, object));
    return;
  }
  if (object.kind === "generator") capture(context, readCell(context, object.fields.get(AROUND)!) as Closure);

  const shape = context.shapeFor(origin, outlineOf(context, object));
  const address = allocate(context, shape.struct);
  object.heap = { shape, address };
  if (object.kind === "queue") {
    const words = wordsAt(shape, address);
    for (const name of Object.keys(words) as (keyof Queue["words"])[])
      code.emit(assign(words[name], code.snapshot(object.words[name])));
    object.words = words;
    return;
  }
  // A field may lead back to this object, so all are read before any is stored.
  const values = [...object.fields].map(([name, cell]) => {
    const value = readCell(context, cell);
    return [Object.assign(cell as object, heapCell(shape, name, address)), value] as const;
  });
  for (const [cell, value] of values) store(context, cell.field.form, placesIn(cell), value, "fresh");
}
