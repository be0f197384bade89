import { isList, isRecord } from "../show-value.ts";
import { isPooled } from "./pooled.ts";

/** How the numbers of a result, or of the constraints, are nested in lists and records. Plain data. */
export type Shape = "number" | "pooled" | readonly Shape[] | { readonly [field: string]: Shape };

/** A number of a shape, or a pooled result. */
export interface Leaf {
  /** The way to it, for messages: `north.wait[3]`. It is empty where the shape is the leaf itself. */
  readonly name: string;
  /** Its position in a flat row. A pooled result has its sum there, and its count at the next. */
  readonly at: number;
  readonly pooled: boolean;
}

/** Items nested in lists and records. */
export type Nested<Item> = Item | readonly Nested<Item>[] | { readonly [field: string]: Nested<Item> };

/** No real result is nested so deeply, and one that holds itself would never end. */
const DEEPEST = 16;

/** The shape of a value. Whatever is no list, record with fields or pooled result is taken for a number. */
export function shapeOf(value: unknown, holders: readonly unknown[] = []): Shape {
  if (isPooled(value)) return "pooled";
  if (holders.length === DEEPEST || holders.includes(value)) return "number";
  const inner = (item: unknown): Shape => shapeOf(item, [...holders, value]);
  if (isList(value)) return Array.from(value, inner);
  const fields = isRecord(value) ? Object.entries(value) : [];
  return fields.length > 0 ? Object.fromEntries(fields.map(([field, item]) => [field, inner(item)])) : "number";
}

/** The name of a field or an item of what is called `name`. */
export function memberName(name: string, key: string | number): string {
  return typeof key === "number" ? `${name}[${key}]` : name === "" ? key : `${name}.${key}`;
}

/** The fields or items of a shape that is no leaf, in order. */
export function membersOf(shape: Exclude<Shape, string>): [key: string | number, shape: Shape][] {
  return Array.isArray(shape) ? [...shape.entries()] : Object.entries(shape);
}

/** Fills a shape with one item for each leaf. */
export function mapShape<Item>(whole: Shape, itemOf: (leaf: Leaf) => Item): Nested<Item> {
  let next = 0;
  const fill = (shape: Shape, name: string): Nested<Item> => {
    if (typeof shape === "string") {
      const leaf = { name, at: next, pooled: shape === "pooled" };
      next += leaf.pooled ? 2 : 1;
      return itemOf(leaf);
    }
    const members = membersOf(shape).map(([key, inner]) => [key, fill(inner, memberName(name, key))] as const);
    return Array.isArray(shape) ? members.map(([, item]) => item) : Object.fromEntries(members);
  };
  return fill(whole, "");
}

export function leavesOf(shape: Shape): Leaf[] {
  const leaves: Leaf[] = [];
  mapShape(shape, (leaf) => leaves.push(leaf));
  return leaves;
}
