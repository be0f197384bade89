import { membersOf, type Shape } from "@monro/simulation";
import type { Vector } from "./partials.ts";

/** Puts the numbers of a flat row into a shape. With `read`, it notes there the position of each that is then read. */
export type Nester = (row: Vector, read?: Set<number>) => unknown;

/** A stand-in for a record or list, which tells of each key that is read. */
export function watched<Target extends object>(target: Target, onRead: (key: string | symbol) => void): Target {
  return new Proxy(target, {
    get(_, key) {
      onRead(key);
      return Reflect.get(target, key);
    },
  });
}

/** A derivative nests thousands of rows, so the shape is walked only here. */
export function nesterOf(whole: Shape): Nester {
  if (typeof whole === "string") {
    return (row, read) => {
      read?.add(0);
      return row[0];
    };
  }
  let next = 0;
  const nesterOfHolder = (shape: Exclude<Shape, string>): Nester => {
    const positions = new Map<string | symbol, number>();
    const members = membersOf(shape);
    const keys = members.map(([key]) => key);
    const parts = members.map(([key, inner]) => {
      if (typeof inner !== "string") return nesterOfHolder(inner);
      const at = next;
      next += inner === "pooled" ? 2 : 1;
      positions.set(String(key), at);
      return at;
    });
    const blank = Array.isArray(shape) ? keys.map(() => Number.NaN) : Object.fromEntries(keys.map((key) => [key, 0]));
    return (row, read) => {
      const holder = (Array.isArray(blank) ? blank.slice() : { ...blank }) as Record<string | number, unknown>;
      for (let i = 0; i < keys.length; i++) {
        const part = parts[i]!;
        holder[keys[i]!] = typeof part === "number" ? row[part] : part(row, read);
      }
      return read ? watched(holder, (key) => positions.has(key) && read.add(positions.get(key)!)) : holder;
    };
  };
  return nesterOfHolder(whole);
}

/** Appends what a value holds at each leaf of a shape. False where a list of it has another length. */
export function flatten(shape: Shape, value: unknown, into: unknown[]): boolean {
  if (typeof shape === "string") return into.push(value) > 0;
  const holder = value as Record<string | number, unknown> | undefined;
  if (Array.isArray(shape)) {
    return holder?.length === shape.length && shape.every((inner, at) => flatten(inner, holder[at], into));
  }
  for (const key in shape) if (!flatten((shape as Record<string, Shape>)[key]!, holder?.[key], into)) return false;
  return true;
}
