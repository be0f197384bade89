import { newCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { nothing, type RecordValue, type Value } from "./value.ts";

/** A record that is still being built. */
export function openRecord(
  context: Context,
  entries: Iterable<readonly [string, Value]>,
  prototype?: object,
): RecordValue {
  const { origin } = context;
  const fields = new Map([...entries].map(([name, value]) => [name, newCell(context, origin, name, value)]));
  const isIrregular = origin.lateNames.size > 0 || [...fields.keys()].some((name) => name.includes("\0"));
  const record: RecordValue = context.born({ kind: "record", fields, prototype, isFrozen: false, isIrregular });
  addLateFields(context, record);
  return record;
}

/** Gives a record the fields that it is going to gain, as `undefined`. */
function addLateFields(context: Context, { birth, fields }: RecordValue): void {
  const { origin } = birth!;
  for (const name of origin.lateNames) if (!fields.has(name)) fields.set(name, newCell(context, origin, name, nothing));
}

export function newRecord(context: Context, entries: Iterable<readonly [string, Value]>): RecordValue {
  return context.settle(openRecord(context, entries));
}
