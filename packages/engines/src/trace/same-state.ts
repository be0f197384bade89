import { RandomSource } from "@monro/simulation";

/** States with more objects than this are taken to differ, which also ends the walk of one that refers to itself. */
const MOST_OBJECTS = 512;

let objectsLeft = 0;

function sameItems(first: ArrayLike<unknown>, second: ArrayLike<unknown>): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++) if (!same(first[index], second[index])) return false;
  return true;
}

function same(first: unknown, second: unknown): boolean {
  if (first === second) return true;
  if (typeof first !== "object" || typeof second !== "object" || first === null || second === null) return false;
  if (objectsLeft-- <= 0 || Object.getPrototypeOf(first) !== Object.getPrototypeOf(second)) return false;
  if (Array.isArray(first) || ArrayBuffer.isView(first)) return sameItems(first as unknown[], second as unknown[]);
  if (first instanceof Map || first instanceof Set) return sameItems([...first], [...(second as Set<unknown>)]);
  if (first instanceof RandomSource) return true;
  const keys = Reflect.ownKeys(first);
  for (const key of keys) if (!same(Reflect.get(first, key), Reflect.get(second, key))) return false;
  return keys.length === Reflect.ownKeys(second).length;
}

/**
 * Whether two states are equal to the last bit, so that common numbers keep them so. Nearness would not do: two states
 * a hair apart may lie on either side of a threshold that a later step looks at.
 */
export function sameState(first: unknown, second: unknown): boolean {
  objectsLeft = MOST_OBJECTS;
  return same(first, second);
}
