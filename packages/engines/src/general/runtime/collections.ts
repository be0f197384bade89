import { keepFast } from "../keep-fast.ts";
import type { Operators } from "./operators.ts";
import type { Tracker } from "./tracker.ts";

/** Set on the copy of a collection from outside the model. Freezing does not stop a Map or a Set from changing. */
export const readOnly: unique symbol = Symbol("read-only");

/** A Map and a Set that refuse a tracked key, which they would match by identity and not by value. */
export function trackedCollections(
  tracker: Tracker,
  operators: Operators,
): { Map: MapConstructor; Set: SetConstructor } {
  const key = <Key>(value: Key): Key =>
    typeof value === "object" ? (operators.untracked(value, "key", tracker.at) as Key) : value;
  const checkWritable = (collection: object): void => {
    if (readOnly in collection) tracker.refuseChange();
  };

  class TrackedMap<Key, Value> extends Map<Key, Value> {
    // It would make a native Map.
    static groupBy = undefined;

    override get(sought: Key): Value | undefined {
      return super.get(key(sought));
    }
    override has(sought: Key): boolean {
      return super.has(key(sought));
    }
    override set(sought: Key, value: Value): this {
      checkWritable(this);
      return super.set(key(sought), value);
    }
    override delete(sought: Key): boolean {
      checkWritable(this);
      return super.delete(key(sought));
    }
    override clear(): void {
      checkWritable(this);
      super.clear();
    }
  }

  class TrackedSet<Item> extends Set<Item> {
    override has(item: Item): boolean {
      return super.has(key(item));
    }
    override add(item: Item): this {
      checkWritable(this);
      return super.add(key(item));
    }
    override delete(item: Item): boolean {
      checkWritable(this);
      return super.delete(key(item));
    }
    override clear(): void {
      checkWritable(this);
      super.clear();
    }
  }

  return {
    Map: keepFast(TrackedMap) as unknown as MapConstructor,
    Set: keepFast(TrackedSet) as unknown as SetConstructor,
  };
}
